"""Where a solve's time goes, on the quarter square with symmetry off.

python -m tests.benchmarks.shares [DIVISIONS]...
"""

import sys
import time
from collections import Counter

from lierne import pipeline
from lierne.optimize.scan import PairScan
from lierne.optimize.stiffness import Stiffness
from tests.paper_problems import quarter_on_corner

PARTS = {
    "factorising": (Stiffness, "factorise"),
    "substituting": (Stiffness, "solve"),
    "ordering": (Stiffness, "__init__"),
    "scanning": (PairScan, "most_strained"),
    "plan": (pipeline, "build_plan"),
    "mesh": (pipeline, "shape_of"),
    "result": (pipeline, "report"),
}
spent = Counter()


def time_calls(part, owner, name):
    function = getattr(owner, name)

    def timed(*arguments, **keywords):
        started = time.perf_counter()
        try:
            return function(*arguments, **keywords)
        finally:
            spent[part] += time.perf_counter() - started

    setattr(owner, name, timed)


if __name__ == "__main__":
    pipeline.warm_up()
    for part, place in PARTS.items():
        time_calls(part, *place)
    for divisions in map(int, sys.argv[1:] or (20, 40, 80)):
        spent.clear()
        seconds = 0
        while seconds < 3:
            stats = pipeline.solve(quarter_on_corner(divisions) | {"solver": {"symmetry": False}}).stats
            seconds += stats.seconds
        spent["the rest"] = seconds - spent.total()
        shares = ", ".join(f"{part} {taken / seconds:.0%}" for part, taken in spent.most_common())
        print(f"{divisions} divisions, {stats.rounds} rounds, {stats.steps} steps: {shares}")
