"""A case's loads on the nodes. All that can be wrong with them is found before the vault is."""

from dataclasses import dataclass

import numpy as np
import shapely

from lierne.arrays import Floats
from lierne.errors import invalid
from lierne.plan import Plan
from lierne.plan.loads.free_edges import handed_inward
from lierne.problem import Case, CaseLoad, Load, Problem

_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")


@dataclass(frozen=True)
class CaseLoads:
    """In kN, on the plan's nodes."""

    case: Case
    given: Floats  # (n, 3)
    normal: Floats  # (n,) each node's area in plan, times the pressure square to the surface there
    halves: dict[str | None, Floats]  # (n, 3) more, by the half's name; one None if there is no `worst_half`
    warnings: list[str]

    def on_vault(self, plan: Plan, weight: Floats, slopes: Floats) -> dict[str | None, Floats]:
        """All the loads for each half, on a vault of this `weight` (n,) and these `slopes` (n, 2)."""
        count = len(self.given)
        loads = np.pad(self.given, [(0, len(weight) - count), (0, 0)])
        loads[:, 2] -= weight
        loads[:count, 2] -= self.normal
        sideways = -loads[:, 2:] * (self.case.lateral or [0, 0])
        sideways[:count] += self.normal[:, None] * slopes[:count]
        if sideways.any():
            lumping = plan.lumping
            sideways[:count], _ = handed_inward(
                lumping.nodes, plan.triangles, plan.held_horizontally, sideways[:count]
            )
        loads[:, :2] += sideways
        return {
            name: loads + np.pad(half, [(0, len(loads) - count), (0, 0)])
            for name, half in self.halves.items()
        }


def given_thickness(problem: Problem) -> float | None:
    """What the cases are checked against, in the problem's units."""
    if problem.self_weight and problem.self_weight.thickness:
        return problem.self_weight.thickness
    return problem.solid.thickness if problem.solid else None


def loads_of_cases(problem: Problem, plan: Plan) -> list[CaseLoads]:
    halves: dict[str | None, Floats] = {}
    found = []
    for number, case in enumerate(problem.cases):
        key = f"cases[{number}]"
        warnings: list[str] = []
        given, normal = _lumped(plan, case, key, warnings)
        own_halves: dict[str | None, Floats] = {None: np.zeros_like(given)}
        if case.worst_half:
            if not len(plan.triangles):
                field = f"{key}.worst_half"
                raise invalid(
                    field, f"{field}: a pressure needs a plan with some area, and this one is only lines."
                )
            halves = halves or _halves(plan)
            own_halves = {name: case.worst_half * half for name, half in halves.items()}
        if not (given.any() or normal.any() or case.worst_half or problem.self_weight):
            raise invalid(f"{key}.loads", f"{key}.loads: there is no load on the plan, and no self-weight.")
        found.append(CaseLoads(case, given, normal, own_halves, warnings))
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
        spread = -plan.lump_loads([_of_unit_size(load)], key, [])[:, 2]
        if not spread.any():
            field = f"{key}.loads[{number}]"
            places = [point[:2] for point in load.region or load.curve or []]
            raise invalid(
                field, f"{field}: it covers none of the plan. Move it onto the plan, or remove it.", places
            )
        normal += (load.normal_pressure or 0) * spread
    return given, normal


def _of_unit_size(load: CaseLoad) -> Load:
    if load.curve:
        return Load(force_per_length=1, curve=load.curve)
    return Load(pressure=1, region=load.region)


def _halves(plan: Plan) -> dict[str | None, Floats]:
    """1 kN/m² on each of eight halves, which turn with the plan, by the nearest point of the compass."""
    area = plan.lumping.nodes.region
    halves: dict[str | None, Floats] = {}
    for eighth, name in enumerate(_COMPASS):
        angle = _turn_of(area) + eighth * np.pi / 4
        region = plan.frame.to_caller(_half_towards(area, np.array([np.cos(angle), np.sin(angle)])))
        halves[name] = plan.lump_loads([Load(pressure=1, region=region.tolist())], "worst_half", [])
    return halves


def _turn_of(area: shapely.Geometry) -> float:
    """Of the plan's own axes, within a sixteenth of a turn."""
    box = shapely.oriented_envelope(area)
    if box.area > 0.98 * area.envelope.area:
        return 0.0
    dx, dy = np.diff(shapely.get_coordinates(box)[:2], axis=0)[0]
    return float((np.arctan2(dy, dx) + np.pi / 8) % (np.pi / 4) - np.pi / 8)


def _half_towards(area: shapely.Geometry, direction: Floats) -> Floats:
    """A rectangle over the half of `area` that lies that way."""
    from scipy.optimize import brentq

    axes = np.array([direction, [-direction[1], direction[0]]])

    def beyond(station: float) -> Floats:
        return np.array([[station, -2], [2, -2], [2, 2], [station, 2]]) @ axes

    return beyond(
        brentq(lambda at: (area & shapely.Polygon(beyond(at))).area - area.area / 2, -1, 1, xtol=1e-13)
    )
