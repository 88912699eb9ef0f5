"""What symmetry saves, and what a brief and a load case cost, beside the plain solve of the same plan.

python -m tests.benchmarks.design        compas_tno comes with the `benchmark` extra
"""

import time
from statistics import median
from unittest.mock import patch

import lierne
from lierne.checks.running import check_cases
from lierne.pipeline import warm_up
from tests.benchmarks import peers

CORNERS = [[0, 0], [12, 0], [12, 12], [0, 12]]
SHELL = {"rise": 4, "self_weight": {"unit_weight": 18, "thickness": 0.1}, "stress": 3}
WEST = [[0, 0], [6, 0], [6, 12], [0, 12]]
SNOW = {"name": "snow", "loads": [{"pressure": 2}, {"pressure": 0.75, "region": WEST}]}


def square(divisions, symmetry, **keys):
    return {
        "boundary": CORNERS,
        "supports": [{"point": corner} for corner in CORNERS],
        "loads": [{"pressure": 2}],
        "layout": {"divisions": divisions},
        "solver": {"symmetry": symmetry},
        **keys,
    }


def in_turns(*problems):
    """Each one's median time, and its result. They take turns, so that a noisy machine treats them alike."""
    turns = []
    while len(turns) < 7 and sum(map(sum, turns)) < 10:
        results = [lierne.solve(problem) for problem in problems]
        turns.append([result.stats.seconds for result in results])
    return [median(times) for times in zip(*turns, strict=True)], results


def symmetry(divisions):
    (without, used), results = in_turns(square(divisions, False), square(divisions, True))
    assert all(result.status == "optimal" for result in results)
    paths = " and ".join(f"{result.load_path:.7g}" for result in results)
    print(
        f"{divisions} divisions: {without:.3f} s, {used:.3f} s with symmetry, {without / used:.1f} x; {paths}"
    )


def shell(divisions, symmetric):
    (plain, brief), _ = in_turns(square(divisions, symmetric), square(divisions, symmetric, **SHELL))
    print(
        f"{divisions} divisions, symmetry {symmetric}: plain {plain:.3f} s, "
        f"rise and shell {brief:.3f} s, {brief / plain:.1f} x"
    )


def case(name, symmetric, keys):
    (plain,), _ = in_turns(square(20, symmetric))
    times = []

    def timed(*arguments):
        started = time.perf_counter()
        outcomes = check_cases(*arguments)
        times.append(time.perf_counter() - started)
        return outcomes

    with patch("lierne.pipeline.check_cases", timed):
        results = [lierne.solve(square(20, symmetric, cases=[SNOW], **keys)) for _ in range(3)]
    print(
        f"One case on {name}, symmetry {symmetric}: {median(times):.3f} s, {median(times) / plain:.1f} x "
        f"the plain solve; it needs {results[-1].checks[0].thickness:.3f} m"
    )


def cross_vault():
    run = peers.compas_tno_thickness()
    started = time.perf_counter()
    nodes, thickness = run()
    print(f"compas_tno, cross vault, {nodes} nodes: {time.perf_counter() - started:.1f} s, {thickness:.3f} m")


if __name__ == "__main__":
    warm_up()
    for divisions in (20, 40, 80):
        symmetry(divisions)
    for symmetric in (False, True):
        for divisions in (20, 40):
            shell(divisions, symmetric)
        case("members", symmetric, {})
        case("a shell", symmetric, SHELL)
    cross_vault()
