"""A case's loads on the nodes. All that can be wrong with them is found before the vault is."""

from dataclasses import dataclass

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.checks.middle import Middle
from lierne.errors import invalid
from lierne.geometry import area_vectors, direction, rigid_motions
from lierne.plan import Plan
from lierne.plan.loads.free_edges import handed_inward
from lierne.problem import Case, Load, Problem, weight_of

_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


@dataclass(frozen=True)
class CaseLoads:
    """In kN, on the plan's nodes."""

    case: Case
    given: Floats  # (n, 3)
    normal: Floats  # (n,) each node's area in plan, times the pressure square to the surface there
    moving: Floats  # (n,) downward: `live` or `worst_half`, were it everywhere
    halves: dict[str, Floats]  # (n,) each node's share of the moving load, by the half's name
    warnings: list[str]

    def on_vault(self, plan: Plan, weight: Floats, middle: Middle) -> Floats:
        """All but the moving load, on a vault of this `weight` (n,)."""
        count = len(self.given)
        loads = np.pad(self.given, [(0, len(weight) - count), (0, 0)])
        loads[:, 2] -= weight
        loads[:count, 2] -= self.normal
        sideways = -loads[:, 2:] * (self.case.lateral or [0, 0])
        if self.normal.any():
            sideways[:count] += self._normal_in_plan(plan, middle)
        if sideways.any():
            # A ring beam holds its own nodes in.
            held = plan.held_horizontally.copy()
            held[plan.ties] = np.eye(2)
            sideways[:count], _ = handed_inward(plan.lumping.nodes, plan.triangles, held, sideways[:count])
        loads[:, :2] += sideways
        return loads

    def _normal_in_plan(self, plan: Plan, middle: Middle) -> Floats:
        """By each node's slope, but with the faces' own resultant: an even pressure on a dome has none."""
        xy = plan.xy
        areas = _areas(plan, None)
        pushes = self.normal[:, None] * middle.slopes[: len(xy)]
        normals = area_vectors(np.column_stack([xy, middle.heights[: len(xy)]]), plan.triangles)
        loaded_areas = areas[plan.triangles].sum(axis=1).clip(min=1e-300)
        pressures = self.normal[plan.triangles].sum(axis=1) / loaded_areas
        on_faces = -normals[:, :2] * (pressures * plan.frame.metres**2)[:, None]
        motions = rigid_motions(xy)
        exact = np.einsum("ti,tij->j", on_faces, rigid_motions(xy[plan.triangles].mean(axis=1)))
        missing = exact - np.einsum("ni,nij->j", pushes, motions)
        shares = np.abs(self.normal)[:, None, None] * motions
        return pushes + shares @ np.linalg.lstsq(np.einsum("nij,nik->jk", motions, shares), missing)[0]


def given_thickness(problem: Problem) -> float | None:
    """What the cases are checked against, in the problem's units."""
    if (weight := weight_of(problem)) and weight.thickness:
        return weight.thickness
    return problem.solid.thickness if problem.solid else None


def with_thickness(problem: Problem, thickness: float) -> Problem:
    """Of its shell, or of its webs."""
    key = "shell" if problem.shell else "self_weight"
    return problem.model_copy(update={key: getattr(problem, key).model_copy(update={"thickness": thickness})})


def loads_of_cases(problem: Problem, plan: Plan) -> list[CaseLoads]:
    halves: dict[str, Floats] = {}
    found = []
    for number, case in enumerate(problem.cases):
        key = f"cases[{number}]"
        warnings: list[str] = []
        given, normal = _lumped(plan, case, key, warnings)
        moving = np.zeros(len(given))
        if pressure := case.live or case.worst_half:
            if not len(plan.triangles):
                field = f"{key}.{'live' if case.live else 'worst_half'}"
                raise invalid(
                    field, f"{field}: a pressure needs a plan with some area, and this one is only lines."
                )
            moving = pressure * _areas(plan, None)
        is_halved = case.worst_half or (case.live and problem.gridshell)
        if is_halved:
            halves = halves or _halves(plan)
        if not (given.any() or normal.any() or pressure or weight_of(problem) or problem.gridshell):
            raise invalid(f"{key}.loads", f"{key}.loads: there is no load on the plan, and no self-weight.")
        found.append(CaseLoads(case, given, normal, moving, halves if is_halved else {}, warnings))
    return found


def _lumped(plan: Plan, case: Case, key: str, warnings: list[str]) -> tuple[Floats, Floats]:
    normal = np.zeros(len(plan.xy))
    if case.loads is None:
        return plan.loads, normal
    # A pressure square to the surface stands in as none, so that the others keep their numbers.
    plain = [
        load if load.normal_pressure is None else Load(pressure=0, region=load.region) for load in case.loads
    ]
    given = plan.lump_loads(plain, f"{key}.loads", warnings)
    for number, load in enumerate(case.loads):
        if load.point:
            continue
        spread = -plan.lump_loads([of_unit_size(load)], key, [])[:, 2]
        if not spread.any():
            field = f"{key}.loads[{number}]"
            places = [point[:2] for point in load.region or load.curve or []]
            raise invalid(
                field, f"{field}: it covers none of the plan. Move it onto the plan, or remove it.", places
            )
        normal += (load.normal_pressure or 0) * spread
    return given, normal


def of_unit_size(load: Load) -> Load:
    if load.curve:
        return Load(force_per_length=1, curve=load.curve)
    return Load(pressure=1, region=load.region)


def _areas(plan: Plan, region: Floats | None) -> Floats:
    """(n,) m² of the plan, or of its part in a `region`, that each node takes."""
    load = Load(pressure=1, region=None if region is None else plan.frame.to_caller(region).tolist())
    return -plan.lump_loads([load], "cases", [])[:, 2]


def _halves(plan: Plan) -> dict[str, Floats]:
    """Eight, which turn with the plan, by the nearest point of the compass."""
    whole = np.maximum(_areas(plan, None), 1e-300)
    angles = turn_of(plan) + np.arange(len(_COMPASS)) * np.pi / 4
    regions = (_half_towards(plan.lumping.nodes.region, towards) for towards in direction(angles))
    return {name: _areas(plan, region) / whole for name, region in zip(_COMPASS, regions, strict=True)}


def turn_of(plan: Plan) -> float:
    """Of the plan's own axes, within a sixteenth of a turn."""
    area = plan.lumping.nodes.region
    box = shapely.oriented_envelope(area)
    if box.area > 0.98 * area.envelope.area:
        return 0.0
    dx, dy = np.diff(shapely.get_coordinates(box)[:2], axis=0)[0]
    return float((np.arctan2(dy, dx) + np.pi / 8) % (np.pi / 4) - np.pi / 8)


def _half_towards(area: shapely.Geometry, towards: Floats) -> Floats:
    """A rectangle over the half of `area` that lies that way."""
    from scipy.optimize import brentq

    axes = np.array([towards, [-towards[1], towards[0]]])

    def beyond(station: float) -> Floats:
        return np.array([[station, -2], [2, -2], [2, 2], [station, 2]]) @ axes

    return beyond(
        brentq(lambda at: (area & shapely.Polygon(beyond(at))).area - area.area / 2, -1, 1, xtol=1e-13)
    )
