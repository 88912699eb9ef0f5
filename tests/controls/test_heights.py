"""`heights`: what is kept, what is refused, and what is proven."""

import numpy as np
import pytest

import lierne
from lierne.formats.writing.figures import optimality
from tests.check_result import heights_on
from tests.controls.test_controls import two_bar
from tests.controls.test_refinement import standing
from tests.statics import SQUARE, square_on_corners
from tests.test_briefs import brief

DOORWAY = [{"at_least": 0.2, "curve": [[0.27, 0], [0.73, 0]]}, {"at_most": 0.3}]


def refusal(problem):
    with pytest.raises(lierne.LierneError) as caught:
        lierne.solve(problem)
    return caught.value


def sail(cells=9):
    places = np.linspace(0, 1, cells + 1).tolist()
    corners = [row * (cells + 1) + column for row in range(cells) for column in range(cells)]
    return {
        "vertices": [[x, y, (x * (1 - x) + y * (1 - y)) / 2] for x in places for y in places],
        "faces": [[at, at + cells + 1, at + cells + 2, at + 1] for at in corners],
    }


@pytest.mark.parametrize(
    "limit", [{"at_most": 0.5}, {"at_least": 2, "point": [1, 0]}, {"at_least": 4, "point": [2, 0]}]
)
def test_two_bars_meet_the_closed_form(limit):
    """At a height h the load path is √2 (h/√2 + √2/h). The limit at x = 1 is halfway along a bar."""
    height = limit.get("at_most", 4)
    result = standing(two_bar(heights=[limit]))
    assert result.rise == pytest.approx(height, rel=1e-5)
    assert result.load_path == pytest.approx(height + 2 / height, rel=1e-5)


def test_the_bound_under_a_ceiling_is_exact_for_two_bars():
    assert standing(two_bar(heights=[{"at_most": 0.5}])).status == "optimal"


def test_a_limit_that_is_kept_anyway_leaves_the_proof():
    result = standing(square_on_corners(8, heights=[{"at_most": 5}]))
    assert (result.status, result.prices[0].extra_material) == ("optimal", 0)


def test_a_drawn_surface_is_followed_between_the_nodes_too():
    result = standing(square_on_corners(12, heights=[{"surface": sail(), "within": 0.0125}]))
    places = np.random.default_rng(0).random((2000, 2))
    apart = heights_on(result.mesh.to_dict(), places) - heights_on(sail(), places)
    assert 0.012 < np.abs(apart).max() <= 0.0125 + 1e-3


def test_limits_are_in_the_callers_coordinates():
    def moved(point):
        return [1000 * point[0] + 5e5, 1000 * point[1] - 2e5, 7000]

    problem = square_on_corners(8, units="mm", boundary=[moved(at) for at in SQUARE])
    problem["supports"] = [{"point": moved(at)} for at in SQUARE]
    problem["heights"] = [
        {"at_least": 7200, "curve": [moved(at) for at in DOORWAY[0]["curve"]]},
        {"at_most": 7300},
    ]
    expected = standing(square_on_corners(8, heights=DOORWAY)).load_path
    assert standing(problem).load_path == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("layout", [{"planar": True}, {"simplify": 0.03}, {"planar": True, "simplify": 0.03}])
@pytest.mark.parametrize("weight", [{}, {"self_weight": {"unit_weight": 24, "thickness": 0.04}}])
def test_fewer_members_and_no_crossings_keep_every_limit(layout, weight):
    standing(square_on_corners(layout={"divisions": 10, **layout}, heights=DOORWAY, **weight))


def test_headroom_is_kept_where_no_member_holds_the_surface():
    problem = square_on_corners(8, loads=[{"point": [0.5, 0.5], "force": 1}])
    standing(problem | {"heights": [{"at_least": 0.4, "curve": [[0.4, 0], [0.6, 0]]}]})


def test_an_impossible_doorway_is_named_with_its_shortfall():
    """An arch over 4 m that is 4.4 m high half a metre from its crown has that at 4.4 × 4/3.75 m."""
    error = refusal(brief("doorway-too-high"))
    assert (error.code, error.field) == ("heights_not_met", "heights[1]")
    assert "0.193 m too high at (12, 0)" in error.message
    assert error.points[0] == pytest.approx([12, 0, 4.693], abs=2e-3)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"heights": [{"at_least": 0.2}]}, "the support at (0, 0) is 0.2 m below"),
        ({"heights": [{"at_most": -1, "point": [1, 1]}]}, "the support at (1, 1) is 1 m above"),
        ({"heights": [{"at_most": 0.2}], "rise": 0.3}, "the rise misses this limit by 0.1 m"),
        (
            {"heights": [{"at_least": 0.5, "point": [0.5, 0.5]}], "rise": 0.3},
            "the rise misses this limit by 0.2 m",
        ),
        ({"heights": [{"at_least": 2, "at_most": 1}]}, 'is above "at_most"'),
        ({"heights": [{"surface": sail()}]}, 'takes "within"'),
        ({"heights": [{"point": [0, 0]}]}, 'needs "at_least" or "at_most"'),
        ({"heights": [{"at_most": 1, "region": [[0, 0], [1, 1], [1, 0], [0, 1]]}]}, "crosses itself"),
    ],
)
def test_a_contradiction_is_an_invalid_problem(keys, words):
    error = refusal(square_on_corners(4, **keys))
    assert (error.code, error.field[:10]) == ("invalid_problem", "heights[0]")
    assert words in error.message


def test_a_limit_off_the_plan_is_pointed_out():
    result = lierne.solve(square_on_corners(4, heights=[{"at_most": 0.1, "point": [3, 3]}]))
    assert result.warnings == ["heights[0] covers none of the plan and was left out."]


def test_the_verdict_says_what_could_be_saved():
    low, raised = (lierne.solve(square_on_corners(8, rise=rise)) for rise in (0.1, 1.0))
    saving = int(np.ceil(100 * (1 - low.lower_bound / low.load_path)))
    assert optimality(low).endswith(f"material, and nothing on these nodes can save more than {saving}%")
    assert "short of a peak at the crown" in optimality(raised)
