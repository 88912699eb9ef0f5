from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial import KDTree

import lierne
from lierne.form.ribs import chain_ribs
from tests.plan.shapes import SHAPES, on_corners, rectangle


def ribs_of(nodes, members, forces):
    ribs = chain_ribs(np.array(nodes, float), np.array(members), np.array(forces, float))
    return [min(rib, rib[::-1]) for rib in ribs]


def test_arches_pass_each_other_and_the_heavier_comes_first():
    nodes = [[0, 0, 1], [-2, 0, 0], [2, 0, 0], [0, -2, 0], [0, 2, 0]]
    assert ribs_of(nodes, [[1, 0], [0, 3], [2, 0], [4, 0]], [1, 2, 1, 2]) == [[3, 0, 4], [1, 0, 2]]


def test_a_rib_keeps_to_its_heavy_branch_and_ends_at_an_even_fork():
    nodes, members = [[0, 0, 0], [1, 0, 0], [2, 0.3, 0], [2, -0.3, 0]], [[0, 1], [1, 2], [1, 3]]
    assert ribs_of(nodes, members, [5, 1, 4]) == [[0, 1, 3], [1, 2]]
    assert ribs_of(nodes, members, [5, 2.5, 2.5]) == [[0, 1], [1, 2], [1, 3]]


def test_two_arches_on_one_column_are_two_ribs():
    assert len(ribs_of([[-1, 0, 1], [0, 0, 0], [1, 0, 1]], [[0, 1], [1, 2]], [1, 1])) == 2


def test_a_dome_has_its_ring_and_its_spokes():
    ribs = lierne.solve(SHAPES["dome with an oculus"][0]).ribs
    assert sorted((len(rib), rib[0] == rib[-1]) for rib in ribs) == [(9, False)] * 36 + [(37, True)]


def test_a_pavilions_ribs_hold_each_member_once_heaviest_first_and_are_symmetric():
    result = lierne.solve(on_corners(rectangle(10, 10)))
    nodes = np.array(result.nodes)
    material = {
        frozenset(ends): area * np.linalg.norm(np.subtract(*nodes[list(ends)]))
        for ends, area in zip(result.members, result.areas, strict=True)
    }
    volumes = [sum(material.pop(frozenset(ends)) for ends in pairwise(rib)) for rib in result.ribs]
    assert not material
    assert volumes == pytest.approx(sorted(volumes, reverse=True))
    assert len(result.ribs) < len(result.members) / 4
    assert sum(volumes[:40]) > 0.6 * result.volume
    middles = np.array([nodes[rib].mean(axis=0) for rib in result.ribs])
    assert KDTree(middles).query(middles[:, [1, 0, 2]])[0].max() < 1e-3
