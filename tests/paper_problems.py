"""The problems of He et al. (2025), with unit span and pressure, so that a load path is the paper's V."""

import numpy as np

from tests.statics import SQUARE

# For each of the paper's Fig. 11 patterns, whether cell (column, row) of 20 × 20 has the rising diagonal.
DIAGONALS = {
    2: lambda column, row: (column < 10) == (row < 10),
    3: lambda column, row: (column < 10) != (row < 10),
    4: lambda column, row: (column + row) % 2 == 0,
}


def quarter_on_corner(divisions):
    """A quarter of Fig. 6, as Table 1 solves it."""
    return {
        "boundary": [[0, 0], [0.5, 0], [0.5, 0.5], [0, 0.5]],
        "supports": [
            {"point": [0, 0]},
            {"curve": [[0.5, 0], [0.5, 0.5]], "type": "symmetry"},
            {"curve": [[0.5, 0.5], [0, 0.5]], "type": "symmetry"},
        ],
        "loads": [{"pressure": 1}],
        "layout": {"divisions": divisions},
    }


def square_on_edges(**layout):
    return {
        "boundary": SQUARE,
        "supports": [{"curve": [*SQUARE, SQUARE[0]]}],
        "loads": [{"pressure": 1}],
        "layout": layout,
    }


def square_pattern(number):
    """Fig. 11, #1 to #4."""
    if number == 1:
        return square_on_edges(divisions=20, connectivity="pattern")
    faces = []
    for column, row in np.ndindex(20, 20):
        a, b, c, d = (21 * column + row + step for step in (0, 21, 22, 1))
        faces += [[a, b, c], [a, c, d]] if DIAGONALS[number](column, row) else [[a, b, d], [b, c, d]]
    vertices = [[column / 20, row / 20] for column, row in np.ndindex(21, 21)]
    return square_on_edges(mesh={"vertices": vertices, "faces": faces})


def regular_polygon(sides):
    angles = 2 * np.pi * np.arange(sides) / sides
    return np.column_stack([np.cos(angles), np.sin(angles)]).tolist()


def hexagon(connectivity="pattern"):
    """Fig. 12."""
    return {
        "supports": [{"point": corner} for corner in regular_polygon(6)],
        "loads": [{"pressure": 1}],
        "layout": {"mesh": sectors(6), "connectivity": connectivity},
    }


def octagon(point_load):
    """Fig. 15."""
    corners = regular_polygon(8)
    return {
        "supports": [{"curve": [*corners, corners[0]]}],
        "loads": [{"pressure": 1}, {"point": [0, 0], "force": point_load}],
        "layout": {"mesh": sectors(8)},
    }


def sectors(sides, rings=10):
    """A regular polygon of circumradius 1, each of its sectors a triangular lattice."""
    corners = np.array(regular_polygon(sides))

    def node(ring, place):
        return 1 + sides * ring * (ring - 1) // 2 + place % (sides * ring) if ring else 0

    vertices, faces = [[0.0, 0.0]], []
    for ring in range(1, rings + 1):
        for side, step in np.ndindex(sides, ring):
            point = (ring - step) * corners[side] + step * corners[(side + 1) % sides]
            vertices.append((point / rings).tolist())
            outer, inner = side * ring + step, side * (ring - 1) + step
            faces.append([node(ring - 1, inner), node(ring, outer), node(ring, outer + 1)])
            if step < ring - 1:
                faces.append([node(ring - 1, inner), node(ring, outer + 1), node(ring - 1, inner + 1)])
    return {"vertices": vertices, "faces": faces}
