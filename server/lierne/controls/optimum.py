"""The paper's optimum: weightless, of any rise, and with its bound."""

from lierne.controls.coarse import guess_from_coarser_grids
from lierne.controls.obvious_refusals import check_heights, refuse_the_obvious
from lierne.controls.scaling import ScaledProblem
from lierne.controls.solver import Solver
from lierne.optimize.adding import Optimum
from lierne.problem import Problem


def convex_optimum(problem: Problem, scaled: ScaledProblem, solver: Solver) -> Optimum:
    refuse_the_obvious(scaled.ground)
    solver.log.warnings += check_heights(problem, scaled)
    ground = solver.symmetric(scaled.ground)
    guess = None
    if solver.backend.name == "nodal":
        guess = guess_from_coarser_grids(problem, scaled, ground.repeats, solver)
    optimum = solver.optimise(ground, guess=guess)
    solver.log.proven_bound = optimum.lower_bound
    return optimum
