import pytest

import lierne

# Single precision would move a point this far out by up to 16 mm.
EAST, NORTH, LEVEL = 412_345_678.125, 287_654_321.375, 20_000.5


def far(x, y):
    return [EAST + x, NORTH + y, LEVEL]


@pytest.fixture(scope="session")
def vault():
    """A 6 m square in survey millimetres, with everything that a result can hold."""
    corners = [far(0, 0), far(6000, 0), far(6000, 6000), far(0, 6000)]
    return lierne.solve(
        {
            "units": "mm",
            "boundary": corners,
            "supports": [{"point": corner} for corner in corners],
            "loads": [{"pressure": 2.5}],
            "layout": {"divisions": 6, "planar": True},
            "solid": {"thickness": 100},
            "material": {"density": 2400, "carbon_factor": 0.12},
        }
    )


@pytest.fixture(scope="session")
def two_bar():
    """No surface. The optimum has a thrust of √2 / 3 and a rise of √2."""
    return lierne.solve(
        {
            "supports": [{"point": [0, 0]}, {"point": [3, 0]}],
            "loads": [{"point": [2, 0], "force": 1}],
            "layout": {"nodes": [[0, 0], [2, 0], [3, 0]], "members": [[0, 1], [1, 2]]},
        }
    )


@pytest.fixture(scope="session")
def tied():
    """The two-bar on rollers. With ties as strong as the vault, the rise is 2 and the tie takes 1/3 kN."""
    return lierne.solve(
        {
            "supports": [{"point": [0, 0], "type": "roller"}, {"point": [3, 0], "type": "roller"}],
            "loads": [{"point": [2, 0], "force": 1}],
            "layout": {"nodes": [[0, 0], [2, 0], [3, 0]], "members": [[0, 1], [1, 2]]},
            "ties": {"stress": 1, "curves": [[[0, 0], [3, 0]]], "density": 7850},
        }
    )
