"""Blocks as a mason would want them, and refusals that can be followed."""

import re
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import shapely
from scipy.spatial import KDTree

import lierne
from lierne.blocks import masonry
from lierne.report import blocks as reporting
from tests import check_blocks, check_result
from tests.controls.random_briefs import random_blocks
from tests.controls.test_heights import refusal

STONE = {"thickness": 0.15, "unit_weight": 23, "blocks": {"size": 0.9}}
ROOM = [[-4, -3], [4, -3], [4, 3], [-4, 3]]
CIRCLE = [[4 * np.cos(turn), 4 * np.sin(turn)] for turn in np.linspace(0, 2 * np.pi, 48, endpoint=False)]
OCULUS = [[x / 4, y / 4] for x, y in CIRCLE]
COLUMNS = [[x, y] for x in (-5, 0, 5) for y in (-5, 0, 5)]
PLANS = {
    "barrel": {"boundary": ROOM, "supports": [{"curve": ROOM[:2]}, {"curve": ROOM[2:]}]},
    "dome": {"boundary": CIRCLE, "holes": [OCULUS], "supports": [{"curve": [*CIRCLE, CIRCLE[0]]}]},
    "room": {"boundary": ROOM, "supports": [{"curve": [*ROOM, ROOM[0]]}]},
    "pavilion": {"boundary": ROOM, "supports": [{"point": corner} for corner in ROOM]},
    "hall": {"boundary": [COLUMNS[at] for at in (0, 6, 8, 2)], "supports": [{"point": at} for at in COLUMNS]},
}


def problem_of(name, **keys):
    return PLANS[name] | {"shell": STONE, "rise": 2, "stress": 10} | keys


def with_blocks(**keys):
    return STONE | {"blocks": STONE["blocks"] | keys}


@cache
def cut(name):
    return lierne.solve(problem_of(name))


def triangles_of(mesh):
    return np.array(mesh.vertices)[check_result.triangles_of(mesh.to_dict())]


def centres_of(blocks):
    return np.array([check_blocks.volume_and_centre(triangles_of(mesh))[1] for mesh in blocks.meshes])


def winding_numbers(mesh, points):
    """One inside a closed mesh, and none outside (Van Oosterom and Strackee)."""
    arms = triangles_of(mesh) - points[:, None, None]
    arms /= np.linalg.norm(arms, axis=3, keepdims=True)
    spread = 1 + (arms * np.roll(arms, 1, axis=2)).sum(axis=(2, 3))
    return np.arctan2(np.linalg.det(arms), spread).sum(axis=1) / (2 * np.pi)


@pytest.mark.parametrize("name", PLANS)
def test_they_stand_by_another_judge(name):
    result = cut(name)
    assert check_blocks.faults(problem_of(name), result.to_dict()) == []
    assert (result.blocks.verdict, result.blocks.moving, result.warnings) == ("stands", [], [])


@pytest.mark.parametrize("seed", [0, 2, 3, 6, 12, 14])
def test_a_random_shell_is_cut_and_stands(seed):
    problem = random_blocks(seed)
    problem["loads"] = problem.get("loads", [])[:1]  # the judge takes no sideways load
    result = lierne.solve(problem)
    assert result.blocks.verdict == "stands"
    assert check_blocks.faults(problem, result.to_dict()) == []


@pytest.mark.parametrize("name", PLANS)
def test_each_point_of_the_middle_surface_is_in_one_block(name):
    result = cut(name)
    corners = triangles_of(result.mesh)
    rng = np.random.default_rng(0)
    points = np.einsum("pc,pcj->pj", rng.dirichlet([1, 1, 1], 400), rng.choice(corners, 400))
    plan = check_result.plan_of(problem_of(name))
    points = points[shapely.distance(shapely.points(points[:, :2]), plan.boundary) > 0.15]
    points = points[points[:, 2] > 0.15]
    inside = sum(winding_numbers(mesh, points) for mesh in result.blocks.meshes)
    assert inside == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("name", PLANS)
def test_every_face_is_flat_and_every_springer_has_a_bed_on_its_support(name):
    result = cut(name)
    blocks = result.blocks
    seats = [each.get("curve") or [each["point"]] * 2 for each in PLANS[name]["supports"]]
    supports = shapely.union_all([shapely.LineString(seat).buffer(1e-6) for seat in seats])
    for mesh, is_fixed in zip(blocks.meshes, blocks.fixed, strict=True):
        vertices = np.array(mesh.vertices)
        quads = vertices[[face for face in mesh.faces if len(face) == 4]]
        assert np.abs(np.linalg.det(quads[:, 1:] - quads[:, :1])).max() < 1e-8
        middles = quads.mean(axis=1)
        has_skewback = (shapely.distance(shapely.points(middles[:, :2]), supports) < 0.15) & (
            middles[:, 2] < 0.2
        )
        is_level = np.abs(triangles_of(mesh)[:, :, 2] - vertices[:, 2].min()).max(axis=1) < 1e-9
        assert is_fixed == (has_skewback.any() or is_level.sum() > 2)


@pytest.mark.parametrize("name", ["barrel", "dome"])
def test_courses_are_level_and_break_their_joints(name):
    blocks = cut(name).blocks
    courses = np.array(blocks.courses)
    below = np.zeros(len(courses))
    for course, next_course in pairwise(np.unique(courses)):
        beds = [each for each in blocks.joints if set(courses[list(each.blocks)]) == {course, next_course}]
        assert np.ptp([np.mean(bed.points, axis=0)[2] for bed in beds]) < 0.03
        np.add.at(below, [max(bed.blocks) for bed in beds], 1)
    assert np.mean(below[courses > 1] >= 2) > 0.75


@pytest.mark.parametrize("name", PLANS)
def test_a_symmetric_shell_is_cut_symmetrically(name):
    centres = centres_of(cut(name).blocks)
    for mirror in ([-1, 1, 1], [1, -1, 1]):
        assert np.mean(KDTree(centres).query(centres * mirror)[0] < 0.1) > 0.9


def test_the_schedule_is_true_to_the_solids():
    blocks = cut("pavilion").blocks
    volumes = [check_blocks.volume_and_centre(triangles_of(mesh))[0] for mesh in blocks.meshes]
    assert blocks.volumes == pytest.approx(volumes)
    assert blocks.masses == pytest.approx(np.multiply(volumes, 23_000 / 9.80665))
    assert (
        1
        < min(np.prod(blocks.stocks, axis=1) / volumes)
        < np.median(np.prod(blocks.stocks, axis=1) / volumes)
        < 2.5
    )
    assert blocks.courses == sorted(blocks.courses)
    assert len(set(blocks.names)) == len(volumes)
    assert blocks.names[:5] == ["1-1", "1-2", "1-3", "1-4", "2-1"]


def test_millimetres_far_from_the_origin_give_the_same_blocks():
    def moved(points):
        return [[1000 * x + 5e6, 1000 * y - 2e6] for x, y in points]

    problem = problem_of("barrel", units="mm", rise=2000, shell=with_blocks(size=900) | {"thickness": 150})
    problem |= {
        "boundary": moved(ROOM),
        "supports": [{"curve": moved(each)} for each in (ROOM[:2], ROOM[2:])],
    }
    blocks, expected = lierne.solve(problem).blocks, cut("barrel").blocks
    assert sum(blocks.masses) == pytest.approx(sum(expected.masses), rel=1e-3)
    assert KDTree((centres_of(blocks) - [5e6, -2e6, 0]) / 1000).query(centres_of(expected))[0].max() < 0.05


def test_the_friction_needed_is_enough_for_that_cutting_and_no_less_is():
    result = cut("pavilion")
    needed = result.blocks.friction_needed

    def faults(friction):
        return check_blocks.faults(
            problem_of("pavilion", shell=with_blocks(friction=friction)), result.to_dict()
        )

    assert faults(needed) == []
    assert "glue" in faults(needed - 0.03)[0]


def test_if_no_cutting_stands_the_blocks_that_move_are_shown(monkeypatch):
    monkeypatch.setattr(masonry, "_BONDS", masonry._BONDS[:4])
    result = lierne.solve(problem_of("pavilion", shell=with_blocks(friction=0.05)))
    blocks = result.blocks
    assert blocks.verdict == "falls"
    assert blocks.moving and not np.array(blocks.fixed)[blocks.moving].any()
    assert result.warnings[0].startswith("THE BLOCKS FALL under the problem's loads")
    again = lierne.solve(problem_of("pavilion", shell=with_blocks(friction=blocks.friction_needed)))
    assert again.blocks.verdict == "stands"


def test_each_case_has_its_own_verdict():
    line = {"curve": [[-4, 1.5], [4, 1.5]]}
    cases = [
        {"name": "dust", "live": 0.2},
        {"name": "drift", "live": 20},
        {"name": "roofers", "loads": [line | {"force_per_length": 0.5}]},
        {"name": "wall", "loads": [line | {"force_per_length": 20}]},
        {"name": "tremor", "lateral": [0, 0.05]},
        {"name": "earthquake", "lateral": [0, 0.9]},
    ]
    result = lierne.solve(problem_of("barrel", cases=cases, layout={"divisions": 16}))
    assert [check.verdict for check in result.blocks.checks] == ["stands", "falls"] * 3
    assert [check.verdict for check in result.checks] == ["stands", "too_thin"] * 3


def test_blocks_that_interlock_do_not_pass_a_live_load_that_the_shell_fails():
    """Another place for it might fell them."""
    result = lierne.solve(
        problem_of("barrel", cases=[{"name": "snow", "live": 0.2}], layout={"divisions": 6})
    )
    assert result.checks[0].verdict == result.blocks.checks[0].verdict == "not_verified"


@pytest.mark.parametrize(
    ("size", "thickness", "code", "words"),
    [
        (0.14, 0.15, "invalid_problem", "narrower than the shell is thick"),
        (2.4, 0.15, "invalid_problem", "too large to follow"),
        (0.1, 0.05, "too_large", "the limit is 5,000"),
    ],
)
def test_a_size_that_cannot_be_cut_is_refused_with_one_that_can(size, thickness, code, words):
    def problem(size):
        return problem_of("barrel", shell=with_blocks(size=size) | {"thickness": thickness})

    error = refusal(problem(size))
    assert (error.code, error.field) == (code, "shell.blocks.size")
    assert words in error.message
    largest = float(re.search(r"to ([\d.]+) m\.$", error.message)[1])
    assert lierne.solve(problem(largest)).blocks.verdict == "stands"


def test_the_limit_holds_for_the_blocks_that_are_really_cut(monkeypatch):
    monkeypatch.setattr(masonry, "MOST_BLOCKS", len(cut("barrel").blocks.meshes) - 1)
    assert refusal(problem_of("barrel")).code == "too_large"


def test_a_point_load_bears_on_one_block():
    cases = [{"name": f"{force} kN", "loads": [{"point": [0, 1.5], "force": force}]} for force in (1, 200)]
    blocks = lierne.solve(problem_of("barrel", cases=cases, layout={"divisions": 16})).blocks
    assert [check.verdict for check in blocks.checks] == ["stands", "falls"]


def test_a_case_loads_the_blocks_only_where_its_own_loads_stand(monkeypatch):
    given = []
    monkeypatch.setattr(reporting, "masonry_on", lambda *arguments: given.extend(arguments))
    line = {"curve": [[-4, 1.2], [4, 1.2]], "force_per_length": 2}
    strip = {"region": [[-4, 1.1], [4, 1.1], [4, 1.3], [-4, 1.3]], "pressure": 10}
    cases = [{"name": str(number), "loads": loads} for number, loads in enumerate([[line], [strip], []])]
    refusal(problem_of("barrel", loads=[{"point": [0, 0], "force": 1}], cases=cases, layout={"divisions": 4}))
    sheet, _, _, (_, *on_a_line, bare), _ = given
    is_far = np.abs(0.9 * sheet.points[:, 1] - 1.2) > 0.3
    for loading in on_a_line:
        kilonewtons = loading.imposed * 23 * 0.9**3
        assert kilonewtons.sum(axis=0) == pytest.approx([0, 0, -16])
        assert kilonewtons[is_far] == pytest.approx(0, abs=1e-9)
    assert not bare.imposed.any()


@pytest.mark.parametrize(
    "support", [{"curve": [[-4, 0], [4, 0]]}, {"curve": [ROOM[1], ROOM[2]], "type": "symmetry"}]
)
def test_supports_that_take_no_springers_are_refused(support):
    problem = problem_of("barrel", supports=[*PLANS["barrel"]["supports"], support])
    assert refusal(problem).field == "supports[2]"


def test_springers_on_rollers_are_said_to_be_held():
    problem = problem_of("pavilion", ties={"stress": 300})
    problem["supports"] = [each | {"type": "roller"} for each in problem["supports"]]
    assert any("held fast" in warning for warning in lierne.solve(problem).warnings)
