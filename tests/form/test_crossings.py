import numpy as np
import pytest

from lierne.form.crossings import crossing_misses, split_at_crossings
from tests.form.networks import crossing_pairs, pushes, random_members, random_plan


@pytest.mark.parametrize("seed", range(30))
def test_split_members_no_longer_cross_and_push_as_before(seed):
    xy, triangles = random_plan(seed)
    members = random_members(xy, triangles, seed)
    thrusts = np.random.default_rng(seed).random(len(members))
    more, pieces, parents = split_at_crossings(xy, members)
    assert len(more) > len(xy)
    assert np.array_equal(more[: len(xy)], xy)
    assert not len(crossing_pairs(more, pieces))
    assert not len(crossing_pairs(more * 37 + 1e5, pieces))
    assert pushes(more, pieces, thrusts[parents]) == pytest.approx(pushes(more, members, thrusts), abs=1e-9)


def test_members_through_one_point_share_one_node():
    angles = 0.3 + np.arange(10) * np.pi / 5
    xy = np.column_stack([np.cos(angles), np.sin(angles)]) + 0.1
    more, pieces, parents = split_at_crossings(xy, np.arange(10).reshape(2, 5).T)
    assert more[10:] == pytest.approx(np.array([[0.1, 0.1]]))
    assert pieces.tolist() == [piece for k in range(5) for piece in ([k, 10], [10, k + 5])]
    assert parents.tolist() == [0, 0, 1, 1, 2, 2, 3, 3, 4, 4]


def test_a_crossing_on_a_node_uses_that_node_and_not_its_twin():
    xy = np.array([[0, 0], [2, 2], [0, 2], [2, 0], [1, 1], [1, 1]], dtype=float)
    more, pieces, _ = split_at_crossings(xy, np.array([[0, 1], [2, 3]]))
    assert len(more) == len(xy)
    assert pieces.tolist() == [[0, 4], [4, 1], [2, 4], [4, 3]]


def test_a_miss_is_the_difference_in_height_at_the_crossing():
    nodes = np.array([[0, 0, 0], [4, 0, 8], [1, -1, 1], [1, 3, 0]], dtype=float)
    points, misses = crossing_misses(nodes, np.array([[0, 1], [2, 3], [0, 2]]))
    assert points.tolist() == [[1, 0]]
    assert misses.tolist() == [2 - 0.75]


@pytest.mark.parametrize("seed", range(12))
def test_finds_the_crossings_that_shapely_does(seed):
    xy, triangles = random_plan(3 * seed + 2 * (seed % 2))
    members = random_members(xy, triangles, seed, count=200)
    points, misses = crossing_misses(np.column_stack([xy, xy @ [2, 3]]), members)
    assert len(points) == len(crossing_pairs(xy, members)) > 100
    assert misses.max() < 1e-9


def test_one_member_crosses_nothing():
    points, misses = crossing_misses(np.eye(3), np.array([[0, 1]]))
    assert (points.shape, misses.shape) == ((0, 2), (0,))
