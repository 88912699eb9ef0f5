"""Our factorisation against CHOLMOD's supernodal one, on the matrix of a real solve's last round.

python -m tests.benchmarks.cholesky [DIVISIONS]...        cvxopt comes with the `benchmark` extra

A step is what the interior-point method asks for: assemble, factorise, and solve four times. CHOLMOD's matrix
is assembled by one sparse product, and the methods take turns, so that a noisy machine treats them alike.
"""

import os
import sys
import time

import numpy as np
from cvxopt import cholmod, matrix, spmatrix
from scipy import sparse

from lierne.compiled import serial_blas
from lierne.optimize.adding import MemberAdding
from lierne.optimize.cholesky.symbolic import panel_work
from lierne.optimize.nodal import Nodal
from lierne.optimize.stiffness import Stiffness
from tests.optimize.grounds import scaled_of
from tests.paper_problems import quarter_on_corner

SOLVES = 4


def ours(xy, members, axes, gradient, threads):
    os.environ["LIERNE_THREADS"] = threads
    stiffness, ones, forces = Stiffness(xy, members, axes), np.ones(len(members)), np.ones((len(axes), 3))

    def step():
        os.environ["LIERNE_THREADS"] = threads
        stiffness.factorise(gradient, ones, ones, 1.0)
        for _ in range(SOLVES):
            stiffness.solve(forces)

    return step, 1e-9 * panel_work(stiffness.factor.panels).sum()


def theirs(members, axes, gradient):
    """CHOLMOD's step, and its factorisation alone."""
    moving = np.repeat(axes.any(axis=(1, 2)), 3)
    size, unknowns = int(moving.sum()), np.where(moving, np.cumsum(moving) - 1, -1)
    places = unknowns[3 * members[:, :, None] + np.arange(3)].reshape(-1, 6)
    pushes = np.hstack([-gradient, gradient])
    member, row, column = np.nonzero((places[:, :, None] >= places[:, None, :]) & (places[:, None, :] >= 0))
    keys, slots = np.unique(places[member, column] * size + places[member, row], return_inverse=True)
    assembly = sparse.csr_matrix((pushes[member, row] * pushes[member, column], (slots, member)))
    diagonal, weights = keys % size == keys // size, np.ones(len(members))
    lower = spmatrix(assembly @ weights + diagonal, (keys % size).tolist(), (keys // size).tolist())
    cholmod.options["supernodal"] = 2
    factor = cholmod.symbolic(lower)

    def step():
        lower.V = matrix(assembly @ weights + diagonal)
        cholmod.numeric(lower, factor)
        for _ in range(SOLVES):
            cholmod.solve(factor, matrix(1.0, (size, 1)))

    return step, lambda: cholmod.numeric(lower, factor)


def compare(divisions):
    problem = quarter_on_corner(divisions)
    scaled = scaled_of(problem)
    bars = MemberAdding(Nodal(bool), 1e-4, bool).optimise(scaled.ground).point.bars
    system = bars.ends, scaled.ground.axes, np.column_stack([bars.direction, np.ones(len(bars.ends))])
    (alone, work), (shared, _) = ours(scaled.ground.xy, *system, "1"), ours(scaled.ground.xy, *system, "2")
    runs, times = [*theirs(*system), alone, shared], []
    for run in runs * 9:
        started = time.perf_counter()
        run()
        times.append(time.perf_counter() - started)
    step, factorising, *our_steps = np.median(np.reshape(times, (-1, len(runs))), axis=0)
    figures = f"{divisions:>9}{work:>8.2f}{1e3 * step:>14.1f}{1e3 * factorising:>16.1f}"
    print(figures, *(f"{step / each:>11.1f} x" for each in our_steps))


if __name__ == "__main__":
    print("divisions   GFlop  CHOLMOD step  of it, factor    one thread   two threads")
    with serial_blas():
        for each in sys.argv[1:] or (20, 40, 80):
            compare(int(each))
