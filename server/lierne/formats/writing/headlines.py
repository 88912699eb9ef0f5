"""What a designer decides by: whether it stands, how thick and how heavy it is, and how hard it pushes."""

import math
from typing import NamedTuple

from lierne.formats.writing.blocks import worst_loading
from lierne.formats.writing.checks import worst_first
from lierne.formats.writing.figures import body_of, rounded
from lierne.formats.writing.footings import footings_to_build
from lierne.result import Result
from lierne.units import fine_units, in_fine_units

# Of the strongest member: what rollers leave of the thrust is only rounding.
_NEGLIGIBLE = 1e-4


class Standing(NamedTuple):
    words: str
    sentence: str = ""
    """Empty where the finding of a case, or of the blocks, says it."""
    is_fault: bool = False


class Peak(NamedTuple):
    force: float
    unit: str
    case: str | None = None

    def __str__(self) -> str:
        return f"{rounded(self.force, 3)} {self.unit}"


def standing(result: Result) -> Standing:
    """The worst of the result's own verdicts. It is said to stand only where a case was checked."""
    if result.gridshell:
        return Standing("Passes", "The frame passes its checks of stress, deflection and buckling")
    case = worst_first(result.checks)[0].verdict if result.checks else None
    blocks = worst_loading(result.blocks).verdict if result.blocks else None
    if blocks == "falls":
        return Standing("Blocks fall", is_fault=True)
    if "not_verified" in (case, blocks):
        return Standing("Not verified", is_fault=True)
    if case == "too_thin":
        return Standing("Too thin", is_fault=True)
    if excess := overstress(result):
        return Standing("Overstressed", f"OVERSTRESSED. {excess}", is_fault=True)
    if case == "stands":
        return Standing("Stands", "It stands under the problem's loads and every case")
    balanced = "It is in balance, in pure compression, under the problem's loads"
    if result.checks:
        return Standing("In balance", f"{balanced}. It has no thickness to set against the cases")
    return Standing("In balance", f"{balanced}. No other load case is checked")


def overstress(result: Result) -> str:
    """Empty if the shell is within the stress that the members' areas were worked out for."""
    allowed = max(result.forces) / max(result.areas) / 1000
    stress = result.shell.stress if result.shell else None
    if stress is None or stress <= allowed:
        return ""
    return f"The shell's compression reaches {rounded(stress, 3)} MPa, and {allowed:.6g} is allowed"


def thickness_text(result: Result) -> str | None:
    body = body_of(result)
    if body is None:
        return None
    return f"{in_fine_units(body.quantities.thickness, result.units):,.6g} {fine_units(result.units)}"


def safety_factor(result: Result) -> float | None:
    """The least of any case, rounded down. None unless they all stand, and one needs some thickness."""
    if any(check.verdict != "stands" for check in result.checks):
        return None
    factors = [math.floor(10 * check.factor) / 10 for check in result.checks if check.factor]
    return min(factors, default=None)


def peak_thrusts(result: Result) -> list[Peak]:
    """At a point, and per metre of a curve, since the sum along a ring cancels."""
    footings = [each.worst for each in footings_to_build(result) if each.own.type != "symmetry"]
    at_points = [
        Peak(each.thrust, "kN", each.thrust_case) for each in footings if each.thrust_per_metre is None
    ]
    along_curves = [Peak(each.thrust_per_metre or 0, "kN/m") for each in footings]
    return _greatest(result, at_points) + _greatest(result, along_curves)


def peak_uplifts(result: Result) -> list[Peak]:
    footings = [each.worst for each in footings_to_build(result) if each.own.type != "symmetry"]
    return _greatest(
        result, [Peak(-each.least_vertical, "kN", each.least_vertical_case) for each in footings]
    )


def _greatest(result: Result, peaks: list[Peak]) -> list[Peak]:
    felt = [peak for peak in peaks if peak.force > _NEGLIGIBLE * max(result.forces)]
    return sorted(felt, key=lambda peak: -peak.force)[:1]
