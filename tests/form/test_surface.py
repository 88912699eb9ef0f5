import numpy as np
import pytest

from lierne.form.crossings import split_at_crossings
from lierne.form.surface import surface_triangles
from tests.form.networks import (
    boundary_edges_of,
    directed_edges,
    grid,
    plan_areas,
    random_members,
    random_plan,
)


def edges_of(triangles):
    return {frozenset(edge) for edge in directed_edges(triangles)}


def assert_covers_the_same_plan(xy, before, after):
    assert plan_areas(xy, after).min() > 1e-14
    assert plan_areas(xy, after).sum() == pytest.approx(plan_areas(xy, before).sum(), rel=1e-12)
    assert len(set(directed_edges(after))) == after.size
    assert np.array_equal(boundary_edges_of(after), boundary_edges_of(before))
    assert set(before.ravel()) <= set(after.ravel())


@pytest.mark.parametrize("seed", range(30))
def test_every_member_of_a_network_without_crossings_is_an_edge(seed):
    xy, triangles = random_plan(seed)
    xy, members, _ = split_at_crossings(xy, random_members(xy, triangles, seed))
    thrusts = np.random.default_rng(seed).random(len(members))
    surface = surface_triangles(xy, triangles, boundary_edges_of(triangles), members, thrusts)
    assert_covers_the_same_plan(xy, triangles, surface)
    assert {frozenset(member) for member in members.tolist()} <= edges_of(surface)


@pytest.mark.parametrize("seed", range(30))
def test_crossing_members_leave_a_whole_surface(seed):
    xy, triangles = random_plan(seed)
    members = random_members(xy, triangles, seed, count=150)
    thrusts = np.random.default_rng(seed).random(len(members))
    surface = surface_triangles(xy, triangles, boundary_edges_of(triangles), members, thrusts)
    assert_covers_the_same_plan(xy, triangles, surface)


@pytest.mark.parametrize("strong", [0, 1])
def test_the_stronger_of_two_crossing_members_makes_the_crease(strong):
    xy, triangles = grid(1)
    members = np.array([[0, 3], [1, 2]])
    edges = edges_of(
        surface_triangles(xy, triangles, boundary_edges_of(triangles), members, 1 + np.eye(2)[strong])
    )
    assert frozenset(members[strong]) in edges
    assert frozenset(members[1 - strong]) not in edges


def test_a_member_across_an_opening_does_not_close_it():
    xy, triangles = grid(3, missing={(1, 1)})
    members = np.array([[1, 14], [5, 10]])
    surface = surface_triangles(xy, triangles, boundary_edges_of(triangles), members, np.ones(2))
    assert_covers_the_same_plan(xy, triangles, surface)


def test_every_corner_gets_a_hip_unless_a_member_cuts_it_off():
    xy, triangles = grid(3)
    edges = edges_of(
        surface_triangles(xy, triangles, boundary_edges_of(triangles), np.array([[2, 7]]), np.ones(1))
    )
    assert {frozenset(edge) for edge in ((0, 5), (15, 10), (12, 9), (2, 7))} <= edges


def test_a_plan_without_area_has_no_surface():
    none = np.zeros((0, 3), dtype=np.int64)
    assert surface_triangles(np.eye(2), none, none[:, :2], np.array([[0, 1]]), np.ones(1)).shape == (0, 3)
