"""The component's inputs and outputs, and the description from which Hops builds it."""

from typing import Any, NamedTuple

from lierne.service.hops.protocol import MANY, number_item
from lierne.settings import SETTINGS, Kind

# Hops gives up after 100 s. The margin is for a wait in the queue and for finishing the vault.
TIME_LIMIT = 75
TIME_MARGIN = 20


class Input(NamedTuple):
    kind: str
    description: str
    at_most: int = 1
    required: bool = False
    default: int | None = None


PLAIN_INPUTS = {setting.hops: setting for setting in SETTINGS.values() if setting.hops}
_KINDS: dict[Kind, str] = {
    "number": "Number",
    "share": "Number",
    "count": "Integer",
    "word": "Text",
    "switch": "Boolean",
}

_OWN_INPUTS = {
    "Boundary": Input("Curve", "The closed outline of the plan.", required=True),
    "Holes": Input("Curve", "Closed outlines of openings.", MANY),
    "SupportPoints": Input("Point", "Pinned points. Their z is their level.", MANY),
    "SupportCurves": Input("Curve", "Pinned edges. Their z is their level, and they may slope.", MANY),
    "Pressure": Input("Number", "Downward load on the whole plan, kN/m².", required=True, default=1),
    "RollerCurves": Input("Curve", "Edges that carry weight but no thrust.", MANY),
    "RollerPoints": Input("Point", "Columns that carry weight but no thrust. They need ties.", MANY),
    "TieCurves": Input("Curve", "Ties through supports, instead of a ring beam. Needs TieStress.", MANY),
    "HeadroomCurves": Input("Curve", "Lines over which the vault keeps Headroom, such as doorways.", MANY),
    "Headroom": Input("Number", "The lowest z: one for all HeadroomCurves, or one for each.", MANY),
    "Lateral": Input("Vector", "Checks the vault with these shares of its load added along x and y."),
    "LoadPoints": Input("Point", "Where point loads act.", MANY),
    "LoadForces": Input("Number", "Downward force, kN: one for all LoadPoints, or one for each.", MANY),
    "ShellThickness": Input("Number", "Weighs webs this thick on the ribs. For a true shell, use Masonry."),
    "TieStress": Input("Number", "Allowable tension in ties, MPa. Without TieCurves they are a ring beam."),
    "Masonry": Input(
        "Text",
        "Makes the vault a shell this thick. Needs UnitWeight. "
        "auto sizes it for LiveLoad and Lateral, with a geometric factor of safety of 2.",
    ),
    "TimeLimit": Input(
        "Number",
        f"{SETTINGS['time_limit'].description} Keep Hops's time-out {TIME_MARGIN} s longer.",
        required=True,
        default=TIME_LIMIT,
    ),
}

# Saved definitions have their wires in this order, so later inputs follow these.
_FIRST_INPUTS = (
    *("Boundary", "Holes", "SupportPoints", "SupportCurves", "Pressure", "Divisions", "RollerCurves"),
    *("LoadPoints", "LoadForces", "Connectivity", "Stress", "Rise", "UnitWeight", "ShellThickness"),
    *("Planar", "Simplify", "SolidThickness", "TimeLimit", "Grid", "MaxHeight", "HeadroomCurves"),
    *("Headroom", "RollerPoints", "MaxThrust", "TieStress", "TieCurves", "TieCost", "LiveLoad", "Lateral"),
    *("Smooth", "Masonry", "BlockSize", "Friction", "Gridshell", "Cell", "Pattern", "BucklingFactor"),
)


def _inputs() -> dict[str, Input]:
    inputs = {
        name: Input(_KINDS[setting.kind], setting.description, MANY if setting.repeats else 1)
        for name, setting in PLAIN_INPUTS.items()
    }
    inputs |= _OWN_INPUTS
    return {name: inputs[name] for name in [*_FIRST_INPUTS, *inputs]}


INPUTS = _inputs()

OUTPUTS = {
    "Mesh": "Mesh",
    "Members": "Line",
    "Forces": "Number",
    "LoadPath": "Number",
    "Volume": "Number",
    "Areas": "Number",
    "Height": "Number",
    "Supports": "Point",
    "Reactions": "Vector",
    "Thrusts": "Number",
    "ForceDiagram": "Line",
    "Solid": "Mesh",
    "Status": "Text",
    "Gap": "Number",
    "Prices": "Text",
    "Ribs": "Curve",
    "Ties": "Line",
    "TieForces": "Number",
    "TieAreas": "Number",
    "Footings": "Point",
    "FootingReactions": "Vector",
    "Checks": "Text",
    "ThicknessNeeded": "Number",
    "CheckMembers": "Line",
    "CheckForces": "Number",
    "Verdict": "Text",
    "Loaded": "Point",
    "Envelope": "Text",
    "FootingThrusts": "Number",
    "FootingVerticals": "Number",
    "FootingLeastVerticals": "Number",
    "Thickness": "Number",
    "ThrustLines": "Curve",
    "GreaterForces": "Number",
    "LesserForces": "Number",
    "ShellStress": "Number",
    "BearingWidths": "Number",
    "Blocks": "Mesh",
    "BlockNames": "Text",
    "BlockCourses": "Number",
    "Springers": "Number",
    "BlockVerdict": "Text",
    "BlockChecks": "Text",
    "MovingBlocks": "Number",
    "FrictionNeeded": "Number",
    "Frame": "Mesh",
    "Sections": "Text",
    "Marks": "Text",
    "Utilisations": "Number",
    "FrameMass": "Number",
    "FrameBuckling": "Number",
    "FrameDeflection": "Number",
    "BuckledShape": "Curve",
    "FrameSummary": "Text",
}

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">'
    '<path fill="none" stroke="#333" stroke-width="1.6" '
    'd="M2 21Q12-13 22 21M2 21Q8 5 17 8M22 21Q16 5 7 8"/></svg>'
)


def description() -> dict[str, Any]:
    return {
        "Description": "Lierne: a vault in pure compression: ribs of least material, a shell or a gridshell.",
        "Icon": _ICON,
        "InputNames": list(INPUTS),
        "OutputNames": list(OUTPUTS),
        "Inputs": [_described(name, parameter) for name, parameter in INPUTS.items()],
        "Outputs": [{"Name": name, "Nickname": name, "ParamType": kind} for name, kind in OUTPUTS.items()],
    }


def _described(name: str, parameter: Input) -> dict[str, Any]:
    # Some releases of Hops take a default only as a data tree.
    default = None
    if parameter.default is not None:
        default = {"InnerTree": {"{0}": [number_item(parameter.default)]}}
    return {
        "Name": name,
        "Nickname": name,
        "Description": parameter.description,
        "ParamType": parameter.kind,
        "AtLeast": int(parameter.required),
        "AtMost": parameter.at_most,
        "Default": default,
    }
