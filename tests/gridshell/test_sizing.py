"""Frames that keep every limit, under the loads that were asked for."""

import json

import numpy as np
import pytest
import shapely

import lierne
from lierne.gridshell import sizing
from lierne.gridshell.assessment import Assessment
from lierne.gridshell.combinations import Loading
from lierne.report import gridshell as reporting
from tests import check_frame
from tests.controls.random_briefs import random_gridshell
from tests.controls.test_heights import refusal
from tests.framed_vaults import CORNERS, of_steel, of_timber_on_ties, on_corners

ALUMINIUM = {"density": 2700, "elastic_modulus": 70_000, "shear_modulus": 26_000, "strength": 200}
ROLLERS = {"supports": [{"point": corner, "type": "roller"} for corner in CORNERS], "ties": {"stress": 300}}


def quick(**gridshell):
    return on_corners(**{"cell": 2} | gridshell) | {"cases": []}


def total(loads):
    return np.sum(loads, axis=0)


def lengths_of(frame):
    return np.linalg.norm(np.diff(np.array(frame.nodes)[frame.members], axis=1), axis=(1, 2))


@pytest.fixture
def assessments(monkeypatch):
    found = []

    def sized(*arguments):
        found.append((outcome := sizing.sized(*arguments)).assessment)
        return outcome

    monkeypatch.setattr(reporting, "sized", sized)
    return found


@pytest.mark.parametrize("seed", [1, 6])
def test_a_random_gridshell_keeps_its_limits(seed):
    problem = random_gridshell(seed)
    problem["gridshell"]["pattern"] = "triangles"
    result = lierne.solve(problem)
    frame = result.gridshell
    assert list(check_frame.faults(problem, result.to_dict(), most=1)) == []
    assert frame.utilisation <= 1
    assert frame.deflection <= frame.allowed_deflection
    assert frame.rounds < sizing.MOST_ROUNDS


def test_auto_takes_the_lightest_and_every_pattern_can_be_glazed():
    lightest = lierne.solve(quick(pattern="auto", cell=1.4)).gridshell
    assert set(lightest.masses) == {"triangles", "quads", "network"}
    assert lightest.mass == min(lightest.masses.values()) == lightest.masses[lightest.pattern]
    for pattern, corners in ("triangles", 3), ("quads", 4), ("network", 3):
        frame = lierne.solve(quick(pattern=pattern, cell=1.4)).gridshell
        panes = [shapely.Polygon(np.array(frame.nodes)[face, :2]) for face in frame.faces]
        assert frame.mass == pytest.approx(lightest.masses[pattern])
        assert set(map(len, frame.faces)) == {corners}
        assert sum(pane.area for pane in panes) == pytest.approx(shapely.union_all(panes).area) == 48
        assert len(frame.members) == len(frame.nodes) + len(frame.faces) - 1
        assert (frame.warp > 0) == (corners == 4)


def test_the_combinations_are_the_factored_sums_of_the_load_cases():
    frame = of_steel().gridshell
    cases = {each.name: np.array(each.loads) for each in frame.load_cases}
    assert total(cases["Own weight"]) == pytest.approx([0, 0, -9.80665e-3 * frame.mass])
    assert total(cases["snow, everywhere"]) == pytest.approx([0, 0, -0.8 * 48])
    assert total(cases["snow, north half"]) == pytest.approx([0, 0, -0.8 * 24])
    assert len(frame.combinations) == 10
    for each in frame.combinations:
        assert each.loads == pytest.approx(sum(factor * cases[name] for name, factor in each.factors.items()))
    assert frame.combinations[1].factors == {
        "Own weight": 1.35,
        "Permanent loads": 1.35,
        "snow, everywhere": 1.5,
    }


def test_wind_is_also_tried_on_the_least_weight_and_its_uplift_is_said():
    wind = {"name": "Own weight", "loads": [{"pressure": 0.5}, {"normal_pressure": -1}]}
    result = lierne.solve(quick() | {"cases": [wind, {"name": "quake", "lateral": [0.2, 0]}]})
    weight = 24 + 9.80665e-3 * result.gridshell.mass
    sums = {each.name: total(each.loads) for each in result.gridshell.combinations}
    assert sums["Own weight"][2] == pytest.approx(1.5 * 48 - 1.35 * weight)
    assert sums["Own weight with least weight"][2] == pytest.approx(1.5 * 48 - weight)
    assert sums["quake"] == pytest.approx([1.5 * 0.2 * weight, 0, -1.35 * weight])
    assert len({each.name for each in result.gridshell.load_cases}) == 4
    assert sum(each.least_vertical for each in result.envelope.footings) == pytest.approx(weight - 48, 1e-3)
    assert result.warnings[0].startswith('UPLIFT: under "Own weight"')


def test_no_placing_of_a_live_load_is_worse_than_is_reported(assessments):
    bays = [[x, y] for x in (0, 5, 10, 15) for y in (0, 5)]
    problem = on_corners(cell=1.25) | {
        "boundary": [[0, 0], [15, 0], [15, 5], [0, 5]],
        "supports": [{"point": at} for at in bays],
        "cases": [{"name": "snow", "live": 1.5}],
    }
    result = lierne.solve(problem)
    frame, (found,) = result.gridshell, assessments
    snow, xy = found.structure.loadings[1], np.array(frame.nodes)[:, :2]
    rng = np.random.default_rng(0)
    waves = [
        np.sin(xy @ rng.normal(0, 0.6, 2) + rng.uniform(0, 6)) > rng.uniform(-0.7, 0.5) for _ in range(40)
    ]
    tried = [snow.fixed.adding(1.5, snow.live, "", each) for each in waves]
    found.structure.loadings[:] = [Loading(snow.fixed, tried)]
    sampled = Assessment(found.structure, found.sections, is_exact=True)
    assert (sampled.utilisations <= np.array(frame.utilisations) + 1e-9).all()
    assert sampled.first_to_buckle.modes[0].factor >= frame.buckling_factor
    assert sampled.most_deflected.deflections.max() <= frame.deflection
    middle = result.footings[2].nodes[0]
    thrust = max(np.hypot(*each.unfactored.reactions[middle, :2]) for each in sampled.trials)
    assert thrust <= result.envelope.footings[2].thrust


def test_a_member_takes_the_bending_from_its_pane(assessments):
    lierne.solve(quick(pattern="quads"))
    (found,) = assessments
    frame, trial = found.structure.frame, found.trials[0]
    inner = np.argmin(np.linalg.norm(frame.nodes[frame.members].mean(axis=1)[:, :2] - [1, 0], axis=1))
    # A quarter of each of two panes, 2 m by 2 m, and its own weight.
    load = 1.35 * (0.5 * 2 + 9.80665e-3 * found.masses[inner])
    level = np.hypot(*frame.axes[inner, 0, :2])
    assert np.hypot(*trial.sagging[inner]) == pytest.approx(load * level * frame.lengths[inner] / 8, 0.02)


def test_a_member_takes_the_whole_of_a_line_or_a_narrow_strip_that_lies_along_it(assessments):
    strip = [[0, 1.99], [8, 1.99], [8, 2.01], [0, 2.01]]
    loads = {
        "line": {"curve": [[0, 2], [8, 2]], "force_per_length": 3},
        "strip": {"region": strip, "pressure": 150},
        "wind": {"region": strip, "normal_pressure": 150},
    }
    cases = [{"name": name, "loads": [load]} for name, load in loads.items()]
    lierne.solve(quick() | {"cases": cases, "rise": 1})
    (found,) = assessments
    frame = found.structure.frame
    along = np.isclose(frame.nodes[frame.members][:, :, 1], -1).all(axis=1)
    assert along.sum() == 4
    for trial in found.trials[1:]:
        # 3 kN/m on a simple span of 2 m. Own weight, and the slope that the wind meets, add a little.
        assert np.hypot(*trial.sagging[along].T) == pytest.approx(1.5 * 3 * 2**2 / 8, 0.15)


def test_a_case_may_be_the_bare_frame():
    frame = lierne.solve(quick() | {"cases": [{"name": "unglazed", "loads": []}]}).gridshell
    assert frame.combinations[1].factors == {"Own weight": 1.35}


def test_a_wall_all_round_takes_the_whole_of_a_live_load_and_no_more():
    walled = {"supports": [{"curve": [*CORNERS, CORNERS[0]]}], "cases": [{"name": "snow", "live": 1}]}
    result = lierne.solve(quick() | walled)
    (wall,), weight = result.envelope.footings, 24 + 9.80665e-3 * result.gridshell.mass
    assert (wall.least_vertical, wall.vertical) == pytest.approx((weight, weight + 48))
    assert wall.vertical_per_metre > wall.vertical / 28


def test_ties_take_the_thrust_of_a_frame_on_rollers():
    result = of_timber_on_ties()
    frame, ties = result.gridshell, result.envelope.ties
    assert ties.members == [frame.members[each] for each in frame.ties]
    assert sorted(lengths_of(frame)[frame.ties].round()) == [6, 6, 8, 8]
    assert min(ties.forces) > 0
    assert [each.thrust for each in result.envelope.footings] == [0] * 4
    assert sum(sum(each.held[:2]) for each in frame.supports) == 3


def test_the_cutting_list_has_each_member_once():
    frame = of_steel().gridshell
    assert sorted(member for cut in frame.cutting_list for member in cut.members) == [
        *range(len(frame.members))
    ]
    assert sum(cut.mass for cut in frame.cutting_list) == pytest.approx(frame.mass)
    assert frame.mass_per_area == pytest.approx(frame.mass / 48)
    assert frame.carbon == pytest.approx(2.5 * frame.mass)
    for cut in frame.cutting_list:
        assert lengths_of(frame)[cut.members] == pytest.approx(cut.length, abs=5.1e-4)
        assert all(frame.sections[each] == frame.sections[cut.members[0]] for each in cut.members)


def test_each_limit_is_kept_when_it_is_tightened():
    usual = lierne.solve(quick()).gridshell
    stiffer = lierne.solve(quick(deflection_limit=3000)).gridshell
    safer = lierne.solve(quick(buckling_factor=12, sections=1)).gridshell
    assert usual.deflection > 6 / 3000 >= stiffer.deflection
    assert usual.buckling_factor < 12 <= safer.buckling_factor
    assert all(each == safer.sections[0] for each in safer.sections)


def test_millimetres_far_from_the_origin_give_the_same_frame():
    corners = (1000 * np.array(CORNERS) + [5e6, -2e6]).tolist()
    moved = {"units": "mm", "boundary": corners, "supports": [{"point": [*at, 300]} for at in corners]}
    frame = lierne.solve(quick(cell=2000) | moved | {"rise": 2000}).gridshell
    expected = lierne.solve(quick()).gridshell
    assert frame.mass == pytest.approx(expected.mass, 1e-4)
    assert frame.deflection == pytest.approx(1000 * expected.deflection, 1e-3)
    assert frame.sections[0].diameter == pytest.approx(1000 * expected.sections[0].diameter)
    assert np.array(frame.nodes) - [5e6, -2e6, 300] == pytest.approx(1000 * np.array(expected.nodes), abs=1)


def test_a_callers_own_sections_and_mesh_are_used():
    sections = [
        {"width": 0.06, "depth": 0.06},
        {"diameter": 0.04, "wall": 0.003},
        {"diameter": 0.16, "wall": 0.004},
    ]
    mesh = {
        "vertices": [[2 * x, 2 * y] for y in range(4) for x in range(5)],
        "faces": [[at, at + 1, at + 6, at + 5] for at in range(14) if at % 5 < 4],
    }
    problem = quick(material=ALUMINIUM | {"sections": sections}, pattern="quads", cell=None)
    result = lierne.solve(problem | {"layout": {"mesh": mesh, "connectivity": "full"}})
    frame = result.gridshell
    assert sorted(map(sorted, frame.faces)) == sorted(map(sorted, mesh["faces"]))
    assert all(each.model_dump(exclude={"shape", "up"}) in sections for each in frame.sections)
    assert frame.carbon is None
    assert list(check_frame.faults(problem, result.to_dict())) == []
    assert lierne.Result.model_validate(json.loads(result.model_dump_json())) == result


def test_a_list_that_is_too_light_is_refused_with_the_place_and_larger_sections_do():
    wire = {"diameter": 0.012, "wall": 0.002}
    error = refusal(quick(material=ALUMINIUM | {"sections": [wire]}))
    assert (error.code, error.field) == ("not_converged", "gridshell.material")
    assert 'buckles under "Permanent"' in error.message
    assert shapely.Polygon(CORNERS).covers(shapely.Point(error.points[0]))
    larger = ALUMINIUM | {"sections": [wire, {"diameter": 0.1, "wall": 0.004}]}
    assert lierne.solve(quick(material=larger)).gridshell.buckling_factor >= 4


def test_a_sideways_load_on_rollers_is_refused_and_two_pins_hold_it():
    problem = quick() | ROLLERS | {"cases": [{"name": "quake", "lateral": [0.1, 0]}]}
    error = refusal(problem)
    assert (error.code, error.field) == ("no_equilibrium", "cases[0]")
    pinned = [{"point": corner} for corner in CORNERS[:2]] + ROLLERS["supports"][2:]
    assert lierne.solve(problem | {"supports": pinned}).gridshell.utilisation <= 1


def test_no_frame_is_returned_that_time_did_not_allow_to_be_verified(monkeypatch):
    monkeypatch.setattr(reporting, "sized", lambda *given: sizing.sized(*given[:2], lambda: True))
    assert refusal(quick()).code == "time_limit"


def test_a_cell_overrules_the_layout_and_says_so():
    result = lierne.solve(quick() | {"layout": {"divisions": 30}})
    assert len(result.nodes) == 20
    assert '"layout.divisions" was left out' in result.warnings[0]


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"shell": {"thickness": 0.1, "unit_weight": 20}}, "gridshell"),
        ({"self_weight": {"unit_weight": 78}}, "self_weight"),
        ({"layout": {"planar": True}}, "layout.planar"),
        ({"supports": [{"curve": CORNERS[:2], "type": "symmetry"}]}, "supports[0].type"),
        ({"supports": [{"point": at, "max_thrust": 5} for at in CORNERS]}, "supports[0].max_thrust"),
        ({"gridshell": {"material": "gold"}}, "gridshell.material"),
        ({"gridshell": {"material": ALUMINIUM}}, "gridshell.material.sections"),
        (
            {"gridshell": {"material": ALUMINIUM | {"sections": [{"width": 1}]}}},
            "gridshell.material.sections[0]",
        ),
        (
            {"gridshell": {"material": ALUMINIUM | {"sections": [{"diameter": 60, "wall": 3}]}}},
            "gridshell.material.sections[0]",
        ),
        ({"gridshell": {"cell": 0.05}}, "gridshell.cell"),
    ],
)
def test_bad_input_is_refused_by_its_key(changes, field):
    assert refusal(quick() | changes).field == field
