"""This checkout beside another, with symmetry off: `python -m tests.benchmarks.releases OTHER_CHECKOUT`.

Each runs in a warm process of its own, and they take turns, so that a noisy machine treats them alike.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from lierne.examples import example_files
from tests.paper_problems import quarter_on_corner
from tests.statics import square_on_corners

SOLVING = """
import json, sys, lierne
for line in sys.stdin:
    problem = json.loads(line)
    if "symmetry" in lierne.Problem(**problem).solver.model_dump():
        problem["solver"] = {"symmetry": False}
    result = lierne.solve(problem)
    print(result.stats.seconds, result.load_path, flush=True)
"""


def solver_in(checkout):
    return subprocess.Popen(
        [sys.executable, "-c", SOLVING],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=environment_of(checkout),
    )


def environment_of(checkout):
    return os.environ | {"PYTHONPATH": str(Path(checkout, "server").resolve())}


def started(checkout, arguments):
    since = time.perf_counter()
    command = [sys.executable, "-m", "lierne", *arguments]
    subprocess.run(command, check=True, capture_output=True, env=environment_of(checkout))
    return time.perf_counter() - since


def starting(*checkouts):
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder, "square.json")
        problem.write_text(json.dumps(square_on_corners(10)), encoding="utf-8")
        for name, arguments in {"--help": ["--help"], "solve": ["solve", problem]}.items():
            turns = [[started(checkout, arguments) for checkout in checkouts] for _ in range(9)]
            print(
                f"lierne {name}, from cold: {median(there / here for there, here in turns):.2f} x the speed"
            )


def solved(solver, problem):
    print(json.dumps(problem), file=solver.stdin, flush=True)
    return [float(figure) for figure in solver.stdout.readline().split()]


def main(other):
    problems = {f"quarter-corners-{divisions}": quarter_on_corner(divisions) for divisions in (20, 40, 80)}
    problems["pavilion"] = json.loads(example_files()["pavilion"].read_bytes())
    with solver_in(other) as theirs, solver_in(Path(__file__).parents[2]) as ours:
        for solver in (theirs, ours):
            solved(solver, problems["pavilion"])
        for name, problem in problems.items():
            before, now = [], []
            while len(now) < 15 and sum(now) < 8:
                seconds, their_path = solved(theirs, problem)
                before.append(seconds)
                seconds, our_path = solved(ours, problem)
                now.append(seconds)
            print(
                f"{name}: {median(before):.3f} s there, {median(now):.3f} s here, "
                f"{median(before) / median(now):.2f} x the speed; "
                f"load paths {their_path:.7g} and {our_path:.7g}"
            )


if __name__ == "__main__":
    main(sys.argv[1])
    starting(sys.argv[1], Path(__file__).parents[2])
