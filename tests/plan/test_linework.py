import numpy as np
import pytest

from lierne.geometry.linework import weld_lines, weld_mesh
from tests.plan.untidy_plans import circle, square_mesh


def lines_of(nodes, members):
    return sorted(sorted(ends) for ends in np.round(nodes[members], 4).tolist())


def test_duplicates_and_zero_lengths_go_and_t_junctions_are_cut():
    segments = [[[0, 0], [2, 0]], [[2, 1e-7], [0, 0]], [[5, 5], [5, 5]], [[1, 1e-6], [1, 1]]]
    nodes, members = weld_lines(segments, 1e-4)
    assert len(nodes) == 4
    assert lines_of(nodes, members) == [[[0, 0], [1, 0]], [[1, 0], [1, 1]], [[1, 0], [2, 0]]]


def test_long_lines_meet_where_they_cross_and_keep_their_heights():
    rows = [[[0, k, 0], [3, k, 3]] for k in range(4)]
    nodes, members = weld_lines(rows + [[[k, 0, k], [k, 3, k]] for k in range(4)], 1e-4)
    assert (len(nodes), len(members)) == (16, 24)
    assert nodes[:, 2] == pytest.approx(nodes[:, 0])


def test_the_two_diagonals_of_a_cell_pass_each_other():
    assert len(weld_lines([[[0, 0], [1, 1]], [[0, 1], [1, 0]]], 1e-4)[0]) == 4


def test_steps_shorter_than_the_tolerance_do_not_collapse_a_curve():
    points = circle(2000)
    nodes, members = weld_lines(np.stack([points, np.roll(points, 1, axis=0)], axis=1), 0.01)
    assert len(nodes) == len(members) == 500


@pytest.mark.parametrize("segments", [[], [[[1, 1], [1, 1]]]])
def test_no_lines_give_no_pattern(segments):
    assert [len(part) for part in weld_lines(segments, 1e-4)] == [0, 0]


def test_an_unwelded_mesh_is_welded():
    vertices, faces = square_mesh(3)
    loose = np.vstack([vertices[np.ravel(faces)], [[9, 9]]])
    welded, joined = weld_mesh(loose, [*np.arange(36).reshape(9, 4).tolist(), [3, 2, 1, 0], [1, 4, 0]], 1e-6)
    assert len(welded) == 16
    assert welded[np.array(joined)].tolist() == vertices[np.array(faces)].tolist()
