"""Lierne beside its peers, in one run. Each row is timed in a warm process of its own.

python -m tests.benchmarks.solver            up to 80 divisions
python -m tests.benchmarks.solver 160 240    and these rows of the paper's Table 1 too

compas_tno comes with the `benchmark` extra. Peak memory is the whole process's, on Linux or macOS.
"""

import json
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import median

import lierne
from lierne.examples import example_files
from tests.benchmarks import peers
from tests.paper_problems import quarter_on_corner, square_pattern

# The divisions at which a row of Table 1 needs a finer tolerance to show its fifth digit.
FINE = 100


def lierne_solve(problem):
    def run():
        result = lierne.solve(problem)
        assert result.status == "optimal" and result.stats.backend == "nodal"
        return result.load_path, result.gap, result.stats.active_members

    return run


def no_symmetry(problem):
    return lierne_solve(problem | {"solver": {"symmetry": False}})


def measure(method, problem):
    method({**problem, "layout": {**problem["layout"], "divisions": 8}})()
    times = []
    while len(times) < 9 and sum(times) < 10:
        run = method(problem)
        started = time.perf_counter()
        figures = run()
        times.append(time.perf_counter() - started)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return *figures, median(times), peak


def row(name, method, problem):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        load_path, gap, members, seconds, peak = process.submit(measure, method, problem).result()
    shown = "" if gap is None else f"{gap:.1e}"
    print(
        f"{name:<26}{method.__name__:<17}{load_path:>13.7g}{shown:>9}{members:>10,}"
        f"{seconds:>10.3f}{peak / 1e6:>9,.0f}"
    )
    return seconds


def holed_plan():
    """An L with two openings, on about 1,700 nodes."""
    outline = [[0, 0], [24, 0], [24, 11], [13, 11], [13, 20], [0, 20]]
    holes = [[[4, 4], [8, 4], [8, 8], [4, 8]], [[16, 3.5], [20, 5.5], [16, 7.5]]]
    supports = [{"point": corner} for corner in outline]
    return {
        "boundary": outline,
        "holes": holes,
        "supports": supports,
        "loads": [{"pressure": 2}],
        "layout": {"divisions": 51},
    }


def main(more_divisions):
    print(
        f"{'problem':<26}{'method':<17}{'load path':>13}{'gap':>9}"
        f"{'members':>10}{'seconds':>10}{'peak MB':>9}"
    )
    ours, whole, baseline = {}, {}, {}
    for divisions in sorted({10, 20, 40, 80, *more_divisions}):
        name, problem = f"quarter-corners-{divisions}", quarter_on_corner(divisions)
        if divisions >= FINE:
            problem["solver"] = {"tolerance": 1e-5}
        ours[divisions] = row(name, lierne_solve, problem)
        if divisions < FINE:
            whole[divisions] = row(name, no_symmetry, problem)
        if divisions <= 40:
            baseline[divisions] = row(name, peers.paper_procedure, problem)
    holed = row("L with two holes", lierne_solve, holed_plan())
    for method in (lierne_solve, no_symmetry):
        row("pavilion", method, json.loads(example_files()["pavilion"].read_bytes()))
    orthogonal = row("square-edges-orthogonal", no_symmetry, square_pattern(1))
    tno = row("square-edges-orthogonal", peers.compas_tno, square_pattern(1))

    print()
    for how, times in (("with symmetry", ours), ("without", whole)):
        for divisions, seconds in times.items():
            ratio = f"{seconds / baseline[40]:.2f} x the baseline's time at 40"
            if divisions in baseline:
                ratio = f"{baseline[divisions] / seconds:.0f} x as fast as the baseline"
            print(f"{divisions} divisions, {how}: {ratio}")
    print(f"L with two holes: {holed / whole[40]:.2f} x our time at 40 divisions without symmetry")
    print(f"square-edges-orthogonal: {tno / orthogonal:.0f} x as fast as compas_tno")


if __name__ == "__main__":
    main([int(argument) for argument in sys.argv[1:]])
