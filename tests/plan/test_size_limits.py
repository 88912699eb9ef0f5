"""Drawings of great detail: counted, laid out without work that grows with its square, or refused."""

import numpy as np
import pytest
import shapely

from lierne import LierneError, Problem
from lierne.clock import Clock
from lierne.geometry.offsets import offset
from lierne.geometry.polylines import corners
from lierne.plan import build_plan, context, size_limit
from lierne.plan.nodes.size import check_drawn_size, estimate_nodes
from tests.statics import SQUARE, square_on_corners

SCATTERED = np.random.default_rng(1).uniform(0.05, 0.95, (300, 2)).tolist()


def zigzag(teeth, depth=0.01):
    return [[x, -depth * (k % 2)] for k, x in enumerate(np.linspace(0, 1, teeth).tolist())] + [[1, 1], [0, 1]]


def problem(**keys):
    return Problem.model_validate(square_on_corners(8, **keys))


@pytest.mark.parametrize(
    "keys",
    [
        {"boundary": zigzag(301)},
        {"supports": [{"point": point} for point in SCATTERED]},
        {"loads": [{"point": point, "force": 1} for point in SCATTERED]},
    ],
    ids=["corners", "supports", "loads"],
)
def test_the_estimate_counts_the_nodes_that_are_not_the_grids(keys):
    assert estimate_nodes(problem(**keys)) == pytest.approx(len(build_plan(problem(**keys)).xy), rel=0.15)


def test_too_many_corners_are_refused_with_their_count():
    with pytest.raises(LierneError, match=r"30,00\d corners, and the limit is 10,000") as caught:
        build_plan(problem(boundary=zigzag(30_001), tolerance=1e-6))
    assert (caught.value.code, caught.value.field) == ("too_large", "boundary")


def test_the_points_of_a_smooth_curve_are_not_corners():
    circle = shapely.get_coordinates(shapely.Point(0.5, 0.5).buffer(1, quad_segs=5000))[:-1]
    assert check_drawn_size(problem(boundary=circle.tolist())) == 5


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        ({"supports": [{"curve": SQUARE[:2]}] * 4}, "supports"),
        ({"ties": {"stress": 1, "curves": [SQUARE * 6]}}, "ties.curves"),
        ({"heights": [{"surface": {"vertices": SQUARE, "faces": [[0, 1, 2]] * 7}, "within": 1}]}, "heights"),
        ({"cases": [{"name": "Snow", "loads": [{"pressure": 1, "region": SQUARE}] * 4}]}, "cases"),
    ],
)
def test_curves_ties_heights_and_cases_count_towards_the_size(monkeypatch, keys, field):
    monkeypatch.setattr(size_limit, "MAX_FIGURES", 3)
    monkeypatch.setattr(size_limit, "MAX_POINTS", 20)
    with pytest.raises(LierneError) as caught:
        build_plan(problem(**keys))
    assert (caught.value.code, caught.value.field) == ("too_large", field)


def test_the_time_limit_stops_the_laying_out_of_a_plan_that_takes_long(monkeypatch):
    assert len(build_plan(problem(), Clock(1e-9)).xy) == 81
    monkeypatch.setattr(context, "GRACE_SECONDS", 0)
    with pytest.raises(LierneError, match="being laid out") as caught:
        build_plan(problem(), Clock(1e-9))
    assert caught.value.code == "time_limit"


@pytest.mark.parametrize("distance", [-0.03, -0.001, 0.03])
def test_a_jagged_outline_is_offset_as_geos_would(distance):
    shape = shapely.Polygon(zigzag(201))
    edge = offset(shape, distance).exterior
    assert edge.hausdorff_distance(shape.buffer(distance).exterior) < abs(distance) / 2


def test_every_tooth_of_a_long_zigzag_is_a_corner():
    assert corners(np.array(zigzag(1001)[:-2]), 1e-4, 10).tolist() == list(range(1, 1000))
