"""The reactions, summed for each support as it was drawn."""

import numpy as np

from lierne.arrays import Floats
from lierne.geometry import norm
from lierne.plan import Plan
from lierne.plan.supports.restraints import STRONGEST_FIRST
from lierne.problem import Problem
from lierne.result import Footing


def footings(problem: Problem, plan: Plan, nodes: Floats, reactions: Floats) -> list[Footing]:
    """`nodes` and `reactions` are the caller's."""
    seats = plan.seats
    shares = seat_shares(problem, plan)
    carried = reactions[seats.node] * shares[:, None]
    order = np.argsort(seats.support, kind="stable")
    starts = np.searchsorted(seats.support[order], np.arange(1, len(problem.supports)))
    found = []
    for support, rows in zip(problem.supports, np.split(order, starts), strict=True):
        total = carried[rows].sum(axis=0) + 0.0
        along = {}
        if support.curve and (lengths := seats.length[rows] * plan.frame.metres).all():
            along["length"] = lengths.sum()
            along["thrust_per_metre"] = (norm(carried[rows]) / lengths).max()
            along["vertical_per_metre"] = (carried[rows, 2] / lengths).max()
        found.append(
            Footing(
                type=support.type,
                nodes=sorted(seats.node[rows].tolist()),
                point=nodes[seats.node[rows]].mean(axis=0).tolist(),
                reaction=total.tolist(),
                thrust=np.hypot(*total[:2]),
                vertical=total[2],
                **along,
            )
        )
    return found


def seat_shares(problem: Problem, plan: Plan) -> Floats:
    """Each seat's part of its node's reaction: the strongest kind takes it, a point before a curve."""
    seats = plan.seats
    ranks = np.array(
        [
            4 * STRONGEST_FIRST.index(each.type)
            + 2 * (each.max_thrust is not None)
            + (each.curve is not None)
            for each in problem.supports
        ]
    )[seats.support]
    first = np.full(len(plan.xy), ranks.max())
    np.minimum.at(first, seats.node, ranks)
    takes = ranks == first[seats.node]
    return takes / np.bincount(seats.node, takes)[seats.node]
