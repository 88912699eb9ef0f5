"""Symmetry is found where it is exact, and changes nothing but the time."""

import numpy as np
import pytest

import lierne
from lierne.optimize.symmetry import with_symmetry
from tests.controls.test_heights import DOORWAY
from tests.controls.test_ties_and_caps import ROLLERS, SHELL, WALLS
from tests.optimize.grounds import scaled_of
from tests.paper_problems import hexagon, quarter_on_corner
from tests.statics import SQUARE, assert_stands, square_on_corners

PINWHEEL = [
    {"point": at, "force": 0.3} for at in ([0.25, 0.125], [0.875, 0.25], [0.75, 0.875], [0.125, 0.75])
]
WEST = [[0, 0], [0.5, 0], [0.5, 1], [0, 1]]
PROBLEMS = {
    "square": (square_on_corners(8), 8),
    "with no node at its centre": (square_on_corners(7), 8),
    "hexagon": (hexagon(), 12),
    "quarter": (quarter_on_corner(8), 2),
    "pinwheel": (square_on_corners(8, loads=[{"pressure": 1}, *PINWHEEL]), 4),
    "wind": (square_on_corners(8, loads=[{"pressure": [0.1, 0, -1]}]), 2),
    "slope": (square_on_corners(8, supports=[{"point": [x, y, 0.3 * x]} for x, y in SQUARE]), 2),
    "tied": (square_on_corners(8, supports=ROLLERS, ties={"stress": 10}), 8),
    "one wall capped": (square_on_corners(8, supports=[WALLS[0] | {"max_thrust": 0.2}, WALLS[1]]), 2),
    "a millionth more on a half": (
        square_on_corners(8, loads=[{"pressure": 1}, {"pressure": 1e-6, "region": WEST}]),
        2,
    ),
    "a millionth more at a node": (
        square_on_corners(8, loads=[{"pressure": 1}, PINWHEEL[0] | {"force": 1e-6 / 64}]),
        1,
    ),
    "shell": (square_on_corners(8, self_weight=SHELL, rise=0.3), 8),
    "one doorway": (
        square_on_corners(8, heights=[DOORWAY[0] | {"at_least": 0.25}, DOORWAY[1] | {"at_most": 0.35}]),
        8,
    ),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_same_vault_with_symmetry_as_without(name):
    problem, repeats = PROBLEMS[name]
    assert with_symmetry(scaled_of(problem).ground).repeats == repeats
    found, plain = (lierne.solve(problem | {"solver": {"symmetry": uses}}) for uses in (True, False))
    assert_stands(problem, found)
    assert (found.status, found.locally_optimal) == (plain.status, True)
    # Without a proof, the two may end at neighbouring local optima.
    assert found.load_path == pytest.approx(plain.load_path, rel=1e-4 if found.status == "optimal" else 1e-3)
    assert found.lower_bound <= plain.load_path * (1 + 1e-9)
    assert np.array(found.loads) == pytest.approx(
        np.array(plain.loads), rel=1e-2 if "shell" in name else 1e-12
    )
