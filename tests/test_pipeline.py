"""`lierne.solve` as a caller meets it: progress, stopping, back ends and refusals."""

import pickle
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import lierne
from lierne import LierneError, pipeline
from lierne.clock import Clock
from lierne.design.solver import Solver
from lierne.memory import Memory
from lierne.optimize.backend import Stalled
from lierne.optimize.newton import Newton
from lierne.optimize.reference import Reference
from tests.optimize.grounds import scaled_of
from tests.statics import SQUARE, assert_stands, square_on_corners


def refusal(problem):
    with pytest.raises(LierneError) as caught:
        lierne.solve(problem)
    return caught.value


def test_progress_counts_the_rounds_and_ends_at_the_result():
    rounds = []
    result = lierne.solve(square_on_corners(10), rounds.append)
    assert [each.round for each in rounds] == list(range(1, result.stats.rounds + 1))
    assert rounds[0].gap > 0.01 > rounds[-1]["gap"]
    assert rounds[-1].load_path == pytest.approx(result.load_path, rel=1e-5)
    assert rounds[-1].active_members == result.stats.active_members


def test_ctrl_c_returns_the_best_vault_so_far():
    problem = square_on_corners(16)
    good_rounds = []

    def interrupt_the_first_good_round(progress):
        if progress.load_path < 0.91 and progress.gap < 0.05 and not good_rounds:
            good_rounds.append(progress.round)
            signal.raise_signal(signal.SIGINT)

    result = lierne.solve(problem, interrupt_the_first_good_round)
    assert [result.stats.rounds] == good_rounds
    assert_stands(problem, result)
    assert result.status == "feasible"
    assert result.lower_bound < 0.890042 < result.load_path < 0.91
    assert "Stopped on request" in result.warnings[0]
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("backend", ["nodal", "clarabel"])
@pytest.mark.parametrize("controls", [{}, {"rise": 0.3, "self_weight": {"unit_weight": 24}}])
def test_the_time_limit_returns_the_best_vault_so_far(monkeypatch, backend, controls):
    problem = square_on_corners(solver={"time_limit": 100, "backend": backend}, **controls)
    problem["layout"] = {"divisions": 10, "planar": True, "simplify": 0.01}
    result = lierne.solve(problem, lambda progress: monkeypatch.setattr(Clock, "seconds", lambda self: 101.0))
    assert_stands(problem, result)
    assert result.status == "feasible"
    assert any("time limit" in warning for warning in result.warnings)


def test_no_time_at_all_is_a_clear_error():
    error = refusal(square_on_corners(solver={"time_limit": 1e-9}))
    assert (error.code, error.field) == ("time_limit", "solver.time_limit")


def test_auto_falls_back_and_says_so_but_nodal_does_not(monkeypatch):
    def stall(*arguments, **keywords):
        raise Stalled("as a test")

    expected = lierne.solve(square_on_corners(6)).load_path
    monkeypatch.setattr(Newton, "advance", stall)
    result = lierne.solve(square_on_corners(6))
    assert (result.status, result.stats.backend) == ("optimal", "clarabel")
    assert result.load_path == pytest.approx(expected, rel=1e-6)
    assert "Clarabel took over" in result.warnings[0]
    assert refusal(square_on_corners(6, solver={"backend": "nodal"})).code == "not_converged"


def test_any_installed_cone_solver_can_be_named():
    problem = square_on_corners(4, solver={"backend": "SCS"})
    result = lierne.solve(problem)
    assert result.stats.backend == "scs"
    assert result.load_path == pytest.approx(lierne.solve(square_on_corners(4)).load_path, rel=1e-5)


@pytest.mark.parametrize("name", ["osqp", "nonesuch"])
def test_a_solver_that_cannot_do_it_is_refused_with_those_that_can(name):
    error = refusal(square_on_corners(4, solver={"backend": name}))
    assert (error.code, error.field) == ("invalid_problem", "solver.backend")
    assert "clarabel" in error.message


def test_the_reactions_are_the_closed_forms():
    """The paper's 2.4: thrust √2 / 3, and the load shared as by a lever."""
    result = lierne.solve(
        {
            "supports": [{"point": [0, 0]}, {"point": [3, 0]}],
            "loads": [{"point": [2, 0], "force": 1}],
            "layout": {"nodes": [[0, 0], [2, 0], [3, 0]]},
            "material": {"density": 2000, "carbon_factor": 0.1},
        }
    )
    carried = [(support.thrust, support.vertical) for support in result.supports]
    assert carried == pytest.approx(np.array([[2**0.5, 1], [2**0.5, 2]]) / 3, rel=1e-6)
    assert (result.mass, result.carbon) == pytest.approx((2 * 8**0.5, 0.2 * 8**0.5))


def test_loads_that_all_sit_on_supports_are_refused():
    error = refusal(square_on_corners(4, loads=[{"point": SQUARE[0], "force": 1}]))
    assert (error.code, error.field) == ("invalid_problem", "loads")


def test_an_error_survives_a_trip_between_processes():
    error = refusal(square_on_corners(4, supports=[{"point": corner} for corner in SQUARE[:3]]))
    assert pickle.loads(pickle.dumps(error)).to_dict() == error.to_dict()


def test_warming_up_leaves_nothing_to_compile():
    """In a new process, since this one has met the kernels already."""
    script = f"""
from lierne import pipeline
from lierne.compiled import _KERNELS
pipeline.warm_up()
ready = [len(each.signatures) for each in _KERNELS]
pipeline.solve({square_on_corners(6, rise=0.2, self_weight={"unit_weight": 24, "thickness": 0.01})})
assert [len(each.signatures) for each in _KERNELS] == ready and pipeline.is_compiled()
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_bound_that_is_too_high_is_a_fault_and_shows(monkeypatch):
    optimise = Solver.optimise

    def with_bound_doubled(*arguments, **keywords):
        found = optimise(*arguments, **keywords)
        return replace(found, lower_bound=2 * found.lower_bound)

    monkeypatch.setattr(Solver, "optimise", with_bound_doubled)
    assert "lower bound is above" in refusal(square_on_corners(4)).message


def test_long_lines_that_only_cross_are_pointed_out():
    ends = [point for at in range(5) for point in ([at, 0], [at, 4], [0, at], [4, at])]
    net = {"nodes": ends, "members": [[start, start + 1] for start in range(0, 20, 2)]}
    corners = [[0, 0], [4, 0], [4, 4], [0, 4]]
    problem = {"supports": [{"point": at} for at in corners], "loads": [{"pressure": 1}], "layout": net}
    assert any("split the lines" in warning for warning in lierne.solve(problem).warnings)


WEST, EAST = [0.3, 0.5], [0.7, 0.5]
SHELL = {"self_weight": {"unit_weight": 24, "thickness": 0.04}, "rise": 0.3}


@pytest.mark.parametrize(
    ("first", "change", "is_same_shape"),
    [
        ({}, {"loads": [{"pressure": 3.7}], "stress": 9, "solid": {"thickness": 0.1}}, True),
        (SHELL, {"stress": 9, "material": {"density": 2000}, "cases": [{"name": "same"}]}, True),
        (SHELL, {"loads": [{"pressure": 3.7}]}, False),
        ({"self_weight": {"unit_weight": 24}}, {"stress": 9}, False),
        ({"ties": {"stress": 10}}, {"stress": 9}, False),
        ({}, {"loads": [{"pressure": 1}, {"point": [0.5, 0.5], "force": 1e-6}]}, False),
    ],
)
def test_a_remembered_vault_gives_the_digits_of_a_cold_solve(first, change, is_same_shape):
    memory, rounds, problem = Memory(), [], square_on_corners(6, **first)
    pipeline.solve_with(memory, problem)
    again, cold = pipeline.solve_with(memory, problem | change, rounds.append), lierne.solve(problem | change)
    assert (not rounds) == is_same_shape
    assert again.model_dump(exclude={"stats": {"seconds"}}) == cold.model_dump(exclude={"stats": {"seconds"}})


@pytest.mark.parametrize("first", [{}, SHELL, SHELL | {"solver": {"backend": "clarabel"}}])
@pytest.mark.parametrize(
    "change",
    [{"rise": 0.4}, {"heights": [{"at_most": 0.35}]}, {"layout": {"divisions": 6, "simplify": 0.01}}],
)
def test_a_changed_control_starts_from_the_remembered_vault_and_gives_the_digits_of_a_cold_solve(
    first, change
):
    memory, warm, fresh, problem = Memory(), [], [], square_on_corners(6, **first)
    pipeline.solve_with(memory, problem)
    again = pipeline.solve_with(memory, problem | change, warm.append)
    cold = lierne.solve(problem | change, fresh.append)
    assert len(warm) < len(fresh)
    assert again.model_dump(exclude={"stats": {"seconds"}}) == cold.model_dump(exclude={"stats": {"seconds"}})


@pytest.mark.parametrize(
    ("change", "layouts"),
    [
        ({"rise": 4, "stress": 9, "solid": {"thickness": 1e-6}}, 1),
        ({"loads": [{"force": force, "point": point} for force, point in ((7, WEST), (7, EAST))]}, 1),
        ({"loads": [{"force": force, "point": point} for force, point in ((7, WEST), (8, EAST))]}, 2),
        ({"tolerance": 0.4}, 2),
    ],
)
def test_a_layout_is_made_again_only_if_it_may_differ(change, layouts):
    loads = [{"force": 1, "point": WEST}, {"force": 1, "point": EAST}]
    memory, problem = Memory(), square_on_corners(6, loads=loads)
    pipeline.solve_with(memory, problem)
    again, cold = pipeline.solve_with(memory, problem | change), lierne.solve(problem | change)
    assert len(memory.layouts) == layouts
    assert again.model_dump(exclude={"stats": {"seconds"}}) == cold.model_dump(exclude={"stats": {"seconds"}})


@pytest.mark.parametrize("backend", ["clarabel", "scs"])
def test_a_cone_solver_is_told_the_time_that_is_left(backend):
    ground, backend = scaled_of(square_on_corners(20)).ground, Reference(backend, lambda: 0.0)
    with pytest.raises(Stalled, match="reached its limit"):
        backend.solve(ground, ground.bars(ground.members), None, 1e-8)
