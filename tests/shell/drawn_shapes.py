"""The least thickness of a shape that Lierne did not design, under its own weight."""

from dataclasses import replace

import numpy as np

from lierne import Problem, pipeline
from lierne.brief.scaling import scale
from lierne.checks.middle import Middle
from lierne.checks.searches import in_the_surface
from lierne.clock import Clock
from lierne.plan import build_plan


def least_thickness(vertices, faces, supports, **how):
    search, weights, size = search_in(vertices, faces, supports)
    return size * search.exactly(search.roughly(weights), **how).thickness


def search_in(vertices, faces, supports):
    """`vertices` are on the middle surface. A vault on the same plan only gives the search its start."""
    problem = Problem(
        layout={"mesh": {"vertices": vertices[:, :2].tolist(), "faces": faces}, "connectivity": "full"},
        supports=supports,
        shell={"thickness": 0.01, "unit_weight": 1},
        smooth=0,
    )
    with Clock(None) as clock:
        scaled = scale(problem, build_plan(problem))
        found = pipeline._find(problem, scaled, clock, None, None)
    size = scaled.plan.frame.size
    nodes = np.column_stack([scaled.plan.xy, vertices[:, 2] / size])
    network = found.design.vault.network
    middle = Middle(replace(found.shape, nodes=nodes), network.bars.ends)
    first, second, third = nodes[middle.triangles.T]
    areas = np.linalg.norm(np.cross(second - first, third - first), axis=1)
    weights = np.bincount(middle.triangles.ravel(), np.repeat(areas, 3))
    search = in_the_surface(scaled, network, middle, lambda: False)
    return search, np.outer(weights / weights.sum(), [0, 0, -1]), size


def barrel(xs, zs):
    """A strip of a vault with this section."""
    count = len(xs)
    vertices = np.array([[x, y, z] for y in (0, 0.2, 0.4) for x, z in zip(xs, zs, strict=True)])
    faces = [[at, at + 1, at + count + 1, at + count] for at in range(2 * count) if (at + 1) % count]
    return vertices, faces, [{"point": [x, y]} for x in (xs[0], xs[-1]) for y in (0, 0.2, 0.4)]


def circular_arch(degrees, segments=40):
    """Of unit radius, this far round from the crown to each springing."""
    angles = np.radians(np.linspace(-degrees, degrees, segments + 1))
    return barrel(np.sin(angles), np.cos(angles) - np.cos(angles[0]))


def spherical_cap(degrees, rings=16, meridians=24):
    angles = np.radians(np.linspace(0, degrees, rings + 1))[1:]
    turns = 2 * np.pi * np.arange(meridians) / meridians
    base = np.cos(angles[-1])
    around = [[np.sin(a) * np.cos(b), np.sin(a) * np.sin(b), np.cos(a) - base] for a in angles for b in turns]
    beside = np.roll(np.arange(len(around)).reshape(rings, -1), -1, axis=1).ravel().tolist()
    faces = [
        [at, at + meridians, beside[at] + meridians, beside[at]] for at in range(len(around) - meridians)
    ]
    faces += [[len(around), at, beside[at]] for at in range(meridians)]
    rim = [{"point": point[:2]} for point in around[-meridians:]]
    return np.array([*around, [0, 0, 1 - base]]), faces, rim


def cross_vault(divisions=10):
    """Two semicircular barrels of radius 5 that cross on a square, held at its corners."""
    steps = np.linspace(-5, 5, divisions + 1)
    vertices = np.array([[x, y, np.sqrt(25 - min(x**2, y**2))] for y in steps for x in steps])
    faces = []
    for row in range(divisions):
        for column in range(divisions):
            a = row * (divisions + 1) + column
            b, c, d = a + 1, a + divisions + 2, a + divisions + 1
            is_rising = (2 * row < divisions) == (2 * column < divisions)
            faces += [[a, b, c], [a, c, d]] if is_rising else [[a, b, d], [b, c, d]]
    return vertices, faces, [{"point": [x, y]} for x in (-5, 5) for y in (-5, 5)]
