import numpy as np
import pytest

from lierne.form.heights import fill_heights
from tests.form.networks import boundary_edges_of, grid, random_plan

NO_TRIANGLES = np.zeros((0, 3), dtype=np.int64)


def fill(xy, triangles, heights, known):
    return fill_heights(xy, triangles, np.where(known, heights, np.nan), known)


@pytest.mark.parametrize("seed", range(3))
def test_a_plane_is_filled_as_a_plane(seed):
    xy, triangles = random_plan(seed)
    plane, known = xy @ [0.3, -2], np.isin(np.arange(len(xy)), boundary_edges_of(triangles))
    used = np.unique(triangles)
    assert fill(xy, triangles, plane, known)[used] == pytest.approx(plane[used], abs=1e-9)


def test_a_straight_edge_stays_straight_beside_a_peak():
    xy, triangles = grid(4)
    heights, known = xy[:, 0].copy(), np.isin(np.arange(25), [0, 4, 20, 24, 12])
    heights[12] = 3
    edge = np.unique(boundary_edges_of(triangles))
    assert fill(xy, triangles, heights, known)[edge] == pytest.approx(xy[edge, 0], abs=1e-5)


@pytest.mark.parametrize("seed", range(9))
def test_known_heights_stay_and_bound_the_rest(seed):
    xy, triangles = random_plan(seed)
    random = np.random.default_rng(seed)
    heights, known = random.random(len(xy)), random.random(len(xy)) < 0.1
    filled = fill(xy, triangles, heights, known)
    assert np.array_equal(filled[known], heights[known])
    assert (filled.min(), filled.max()) == (heights[known].min(), heights[known].max())


def test_the_rim_of_an_opening_takes_its_height_from_around_it():
    xy, triangles = grid(5, missing={(2, 2)})
    known = ((xy == 0) | (xy == 1)).any(axis=1)
    assert fill(xy, triangles, xy[:, 0], known)[[14, 15, 20, 21]] == pytest.approx(0.5, abs=1e-3)


def test_twins_take_their_twins_heights():
    xy, triangles = grid(2)
    xy, known = np.concatenate([xy, xy[[4, 8]]]), ~np.isin(np.arange(11), [4, 9, 10])
    filled = fill(xy, triangles, xy[:, 0] ** 2 + xy[:, 1], known)
    assert filled[9:].tolist() == filled[[4, 8]].tolist()


def test_without_triangles_heights_run_between_the_nearest_nodes():
    xy = np.array([[0, 0], [1, 0], [4, 0]], dtype=float)
    assert fill(xy, NO_TRIANGLES, np.array([0, 0, 8]), np.array([True, False, True])).tolist() == [0, 2, 8]
