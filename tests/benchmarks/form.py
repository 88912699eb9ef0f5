"""What meshing adds to a solve, and how it grows: python -m tests.benchmarks.form [DIVISIONS...]

Each grid is solved once as the paper's quarter square. The last line is 240 divisions, with a made-up
network of 150,000 members that fan out from a corner, since solving that one takes long.
"""

import sys
import time

import numpy as np

import lierne
from lierne.form.crossings import crossing_misses
from lierne.form.heights import fill_heights
from lierne.form.surface import surface_triangles
from lierne.pipeline import warm_up
from lierne.plan import build_plan
from tests.paper_problems import quarter_on_corner


def seconds(function, *arguments):
    times = []
    while sum(times) < 0.5:
        started = time.process_time()
        function(*arguments)
        times.append(max(time.process_time() - started, 1e-4))
    return np.median(times)


def measure(plan, heights, members, thrusts, solving=None):
    mesh = plan.xy, plan.triangles, plan.boundary_edges, members, thrusts
    known = np.isin(np.arange(len(heights)), members)
    parts = (
        seconds(surface_triangles, *mesh),
        seconds(fill_heights, plan.xy, surface_triangles(*mesh), heights, known),
        seconds(crossing_misses, np.column_stack([plan.xy, heights]), members),
    )
    times = "".join(f"{1000 * part:>13,.1f}" for part in parts)
    print(
        f"{len(heights):>7,}{len(members):>9,}{times}{f'{sum(parts) / solving:.1%}' if solving else '':>12}"
    )


def solved(divisions):
    problem = lierne.Problem.model_validate(quarter_on_corner(divisions))
    started = time.process_time()
    result = lierne.solve(problem)
    solving = time.process_time() - started
    heights = np.array(result.nodes)[:, 2]
    measure(build_plan(problem), heights, np.array(result.members), np.array(result.forces), solving)


def made_up(divisions, count):
    plan = build_plan(lierne.Problem.model_validate(quarter_on_corner(divisions)))
    random = np.random.default_rng(0)
    cells = np.rint((plan.xy - plan.xy.min(axis=0)) / plan.spacing).astype(int)
    node_at = np.empty((divisions + 1,) * 2, dtype=np.int64)
    node_at[*cells.T] = np.arange(len(cells))
    ends = random.integers(len(cells), size=count)
    reach = np.minimum(random.exponential(12, count) / (1 + np.hypot(*cells[ends].T)), 1)
    members = np.column_stack([node_at[*(cells[ends] * (1 - reach[:, None])).astype(int).T], ends])
    members = np.unique(members[members[:, 0] != ends], axis=0)
    measure(plan, plan.xy.prod(axis=1), members, random.random(len(members)))


if __name__ == "__main__":
    warm_up()
    print("  nodes  members  surface, ms  heights, ms    cross, ms  of a solve")
    for divisions in map(int, sys.argv[1:] or (20, 40)):
        solved(divisions)
    made_up(240, 165_000)
