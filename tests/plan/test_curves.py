import numpy as np
import pytest

from lierne.geometry.curves import sample_curve
from lierne.geometry.polylines import corners


def test_a_circle_is_followed_closely_and_closes():
    points = np.array(sample_curve(lambda t: (5 * np.cos(t), 5 * np.sin(t), 2), [0, 2 * np.pi]))
    assert 5 - np.hypot(*((points[1:] + points[:-1]) / 2)[:, :2].T).min() <= 1e-5 * 10
    assert points[[0, -1]] == pytest.approx(np.array([[5, 0, 2]] * 2))
    assert len(points) < 1100


def test_straight_spans_keep_only_their_breaks():
    assert sample_curve(lambda t: (t, abs(t - 0.3)), [0, 0.3, 0.3, 1]) == [
        [0, 0.3, 0],
        [0.3, 0, 0],
        [1, 0.7, 0],
    ]


def test_a_span_that_passes_through_the_middle_of_its_chord_is_not_taken_for_straight():
    x, y, _ = np.array(sample_curve(lambda t: (t, np.sin(8 * np.pi * t) / 10), [0, 1])).T
    fine = np.linspace(0, 1, 999)
    assert np.abs(np.interp(fine, x, y) - np.sin(8 * np.pi * fine) / 10).max() < 1e-4


def test_a_tight_bend_has_no_corner_and_a_kink_has_one():
    hairpin = np.array(sample_curve(lambda t: (t * t, t / 8), [-1, 1]))[:, :2]
    assert not len(corners(hairpin, 1e-4, 10))
    kinked = np.array(sample_curve(lambda t: (t, abs(np.sin(t))), [-1, 0, 1]))[:, :2]
    assert kinked[corners(kinked, 1e-4, 10)].tolist() == [[0, 0]]
