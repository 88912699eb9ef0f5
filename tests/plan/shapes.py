"""Plans that architects draw, with no layout of their own."""

import numpy as np
import shapely

from tests.plan.untidy_plans import circle

PRESSURE = [{"pressure": 1}]


def rectangle(wide, high):
    return np.array([[0, 0], [wide, 0], [wide, high], [0, high]], float)


def standing(boundary, curves=(), points=(), holes=(), loads=PRESSURE):
    supports = [{"curve": np.asarray(curve).tolist()} for curve in curves]
    supports += [{"point": np.asarray(point).tolist()} for point in points]
    holes = [np.asarray(hole).tolist() for hole in holes]
    return {"boundary": np.asarray(boundary).tolist(), "holes": holes, "supports": supports, "loads": loads}


def closed(points):
    return np.vstack([points, points[:1]])


def walled(boundary, holes=(), **keys):
    return standing(boundary, [closed(boundary)], holes=holes, **keys)


def cloister(boundary, court):
    return standing(boundary, [closed(boundary), closed(court)], holes=[court])


def on_corners(boundary, **keys):
    return standing(boundary, points=boundary, **keys)


def between(right, left):
    """Open at both ends."""
    return standing(np.vstack([right, left[::-1]]), [right, left])


def corridor(middle, width):
    line = shapely.LineString(middle)
    sides = [line.offset_curve(side * width / 2, join_style="mitre") for side in (-1, 1)]
    return between(*map(shapely.get_coordinates, sides))


def hall(xs, ys, *, walls=False):
    boundary = rectangle(xs[-1], ys[-1])
    if walls:
        return walled(boundary, points=[[x, y] for x in xs[1:-1] for y in ys[1:-1]])
    return standing(boundary, points=[[x, y] for x in xs for y in ys])


def sail(count):
    corners = circle(count, 10)
    along = np.linspace(0, 1, 40, endpoint=False)[:, None]
    edges = [
        start + along * (end - start) - 0.25 * along * (1 - along) * (start + end)
        for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True)
    ]
    return standing(np.vstack(edges), points=corners)


def moved(problem, degrees=23.0, shift=(5e4, -3e5), decimals=12):
    """Turned, shifted and rounded."""
    angle = np.radians(degrees)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    def placed(points):
        return np.round(np.asarray(points) @ turn + shift, decimals).tolist()

    def with_places(record):
        return {key: placed(v) if key in ("point", "curve", "region") else v for key, v in record.items()}

    return problem | {
        "boundary": placed(problem["boundary"]),
        "holes": [placed(hole) for hole in problem["holes"]],
        "supports": [with_places(support) for support in problem["supports"]],
        "loads": [with_places(load) for load in problem["loads"]],
    }


ELL = np.array([[0, 0], [17, 0], [17, 7], [7, 7], [7, 17], [0, 17]], float)
_ALONG = np.linspace(-20, 20, 161)
_WINGS = shapely.MultiLineString([[[0, 0], tip] for tip in circle(3, 12)]).buffer(2.5, cap_style="flat")
_STADIUM = np.vstack([circle(144, 3)[np.r_[108:144, 0:37]] + [10, 0], circle(144, 3)[36:109] - [10, 0]])

# For each: the problem, the grid that suits it, and how many turns and whether a mirror map it onto itself.
SHAPES = {
    "barrel": (between(*rectangle(60, 7)[[[0, 1], [3, 2]]]), "strip", 2, True),
    "tapered barrel": (between(np.array([[0, -2], [30, -4]]), np.array([[0, 2], [30, 4]])), "strip", 1, True),
    "skew barrel": (between(np.array([[0, 0], [30, 0]]), np.array([[3, 6], [33, 6]])), "strip", 2, False),
    "curved corridor": (between(circle(108, 21.5)[:37], circle(108, 18.5)[:37]), "strip", 1, True),
    "S corridor": (corridor(np.c_[_ALONG, 5 * np.sin(_ALONG * np.pi / 20)], 4), "strip", 2, False),
    "bent corridor": (corridor([[-22, 8], [-8, 0], [8, 0], [22, 8]], 4), "strip", 1, True),
    "L corridor": (corridor([[0, 18], [0, 0], [18, 0]], 4), "fitted", 1, True),
    "stadium": (walled(_STADIUM), "strip", 2, True),
    "nave with an apse": (
        walled(np.array([[0, 0], [24, 0], [26, 1.5], [26, 4.5], [24, 6], [0, 6]])),
        "strip",
        1,
        True,
    ),
    "long hexagon": (walled(circle(6, 10) * [1.6, 1]), "fitted", 2, True),
    "colonnade": (hall(np.arange(0, 31, 5), [0, 6]), "strip", 2, True),
    "ellipse": (walled(circle(120) * [12, 7]), "fitted", 2, True),
    "dome": (walled(circle(360, 10)), "rings", 12, True),
    "dome with an oculus": (walled(circle(72, 15), [circle(36, 3)]), "rings", 36, True),
    "round cloister": (cloister(circle(120, 12), circle(120, 8)), "rings", 12, True),
    "oval cloister": (cloister(circle(120) * [18, 13], circle(120) * [14, 9]), "strip", 2, True),
    "hexagonal cloister": (cloister(circle(6, 14), circle(6, 9)), "strip", 6, True),
    "square cloister": (cloister(rectangle(20, 20), rectangle(11, 11) + 4.5), "fitted", 4, True),
    "triangle": (on_corners(circle(3, 10)), "rings", 3, True),
    "pentagon": (walled(circle(5, 10)), "rings", 5, True),
    "hexagon": (on_corners(circle(6, 10)), "rings", 6, True),
    "hexagon with an oculus": (on_corners(circle(6, 10), holes=[circle(60, 2)]), "rings", 6, True),
    "octagon": (walled(circle(8, 10)), "rings", 8, True),
    "twelve sides": (on_corners(circle(12, 10)), "rings", 12, True),
    "five-pointed sail": (sail(5), "rings", 5, True),
    "three wings": (walled(shapely.get_coordinates(_WINGS.simplify(1e-9))[:-1]), "rings", 3, True),
    "pavilion": (on_corners(rectangle(15, 11)), "fitted", 2, True),
    "square with an oculus": (on_corners(rectangle(12, 12), holes=[circle(72, 2) + 6]), "fitted", 4, True),
    "hall": (hall([0, 7, 14, 21, 28], [0, 6, 12, 18]), "fitted", 2, True),
    "nave and aisles": (hall([0, 5, 10, 15, 20], [0, 4, 13, 17], walls=True), "fitted", 2, True),
    "L on walls": (walled(ELL), "fitted", 1, True),
    "L on corners": (on_corners(ELL * [1.3, 1]), "fitted", 1, False),
}


def symmetric_problem(seed):
    """A random plan on walls, with holes, columns and loads; its turns; and whether it has a mirror."""
    rng = np.random.default_rng(seed)
    turns = int(rng.choice([1, 2, 2, 3, 4, 5, 6, 8]))
    mirrored = turns == 1 or rng.random() < 0.7
    count = turns * rng.choice([2, 4, 60] if turns > 1 else [6, 200])
    angles = np.arange(count) * 2 * np.pi / count
    waves = [rng.uniform(0, 0.2 / k) * np.cos(k * turns * angles + (not mirrored) * k**2) for k in (1, 2)]
    stretch = [rng.choice([1, 1.6, 4]) if turns < 3 else 1, 1]
    boundary = circle(count, 10) * (1 + sum(waves))[:, None] * stretch

    def with_images(points):
        points = np.atleast_2d(points)
        copies = [points, points * [1, -1]][: 1 + mirrored]
        turned = [(copy @ [1, 1j]) * np.exp(2j * np.pi * k / turns) for copy in copies for k in range(turns)]
        return [np.column_stack([each.real, each.imag]) for each in turned]

    def somewhere(radius):
        angle = rng.uniform(0.3, 0.7) * np.pi / turns
        return radius * np.array([np.cos(angle), np.sin(angle)])

    holes = [[], [boundary * 0.15], with_images(somewhere(5.5) + circle(40, 0.5))][rng.integers(3)]
    columns = np.vstack(with_images(somewhere(3.5))) if rng.random() < 0.4 else []
    loads = list(PRESSURE)
    if rng.random() < 0.3:
        loads += [{"point": point[0].tolist(), "force": 5} for point in with_images(somewhere(4.3))]
    return walled(boundary, holes, points=columns, loads=loads), turns, mirrored
