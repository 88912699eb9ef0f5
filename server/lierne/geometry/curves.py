"""Parametric curves as polylines."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from lierne.arrays import Floats, Mask

# A tenth of the default tolerance, so that two samplings of one curve coincide.
STRAY = 1e-5
# Far below the default corner angle, so that a tight bend is not taken for a corner.
TURN = np.radians(3)
FIRST_PIECES = 8
MOST_HALVINGS = 12


def sample_curve(point_at: Callable[[float], Sequence[float]], breaks: Sequence[float]) -> list[list[float]]:
    """A curve from its first break to its last, as a fine [x, y, z] polyline with a vertex at each break."""

    def points_at(parameters: Floats) -> Floats:
        return np.array([[*point_at(float(parameter)), 0.0][:3] for parameter in parameters], float)

    knots = np.unique(np.asarray(breaks, float))
    spans = [np.linspace(start, end, FIRST_PIECES, endpoint=False) for start, end in pairwise(knots)]
    parameters = np.concatenate([*spans, knots[-1:]])
    points = points_at(parameters)
    size = np.ptp(points, axis=0).max()
    rough = np.arange(len(points) - 1)
    for _ in range(MOST_HALVINGS):
        if not len(rough):
            break
        halfway = (parameters[rough] + parameters[rough + 1]) / 2
        middles = points_at(halfway)
        bent = _is_bent(points[rough], middles, points[rough + 1], size)
        parameters = np.insert(parameters, rough[bent] + 1, halfway[bent])
        points = np.insert(points, rough[bent] + 1, middles[bent], axis=0)
        first_halves = rough[bent] + np.arange(bent.sum())
        rough = np.column_stack([first_halves, first_halves + 1]).ravel()
    keep = np.isin(parameters, knots)
    keep[1:-1] |= _offsets(points[:-2], points[1:-1], points[2:]) > 1e-12 * size
    return points[keep].tolist()


def _offsets(starts: Floats, middles: Floats, ends: Floats) -> Floats:
    chords = ends - starts
    twice_areas = np.linalg.norm(np.cross(middles - starts, chords), axis=1)
    return twice_areas / np.maximum(np.linalg.norm(chords, axis=1), 1e-300)


def _is_bent(starts: Floats, middles: Floats, ends: Floats, size: float) -> Mask:
    # An arc that turns by an angle stands an eighth of that angle times its chord off the chord.
    allowed = np.clip(TURN / 8 * np.linalg.norm(ends - starts, axis=1), STRAY * size / 100, STRAY * size)
    return _offsets(starts, middles, ends) > allowed
