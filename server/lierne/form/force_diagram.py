"""The reciprocal force diagram of a network whose members do not cross.

Each member has two banks: bank 2k lies to the left of member k and bank 2k + 1 to its right. In the diagram
a bank is a point, and a member's two banks are its thrust apart. Banks that face each other round a node
border the same space of the plan, so they are one point, unless an outside force parts them.
"""

from heapq import heappop, heappush
from itertools import count

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import components

# Forces that differ by less than this share of the largest thrust are equal.
_BALANCED = 1e-9
_GAP_BETWEEN_PIECES = 0.1


def reciprocal(xy: Floats, members: Indices, thrusts: Floats) -> tuple[Floats, Indices]:
    """Vertices (k, 2) and edges (m, 2): edge k runs the way member k does, and is as long as its thrust.

    Supports and horizontal loads keep a polygon of forces from closing, so the diagram is cut from there to
    its outside. Networks that do not touch are drawn side by side.
    """
    if not len(members):
        return np.zeros((0, 2)), np.zeros((0, 2), dtype=np.int64)
    # Seen from its start, bank 2k is on a member's left; seen from its end, bank 2k + 1 is.
    node = members.ravel()
    outward = xy[members[:, ::-1].ravel()] - xy[node]
    forces = outward * (np.repeat(thrusts, 2) / np.hypot(*outward.T))[:, None]
    tolerance = _BALANCED * thrusts.max()

    following, opening = _turn_anticlockwise(node, outward)
    facing = following ^ 1
    unbalanced = np.hypot(*(np.bincount(node, part) for part in forces.T)) > tolerance
    # An outside force most likely arrives through the widest opening, so that one is joined last.
    points = _lay_out(forces, facing, reluctance=np.where(unbalanced[node], 1 + opening, 0))

    closed = np.flatnonzero(np.hypot(*(points - points[facing]).T) <= tolerance)
    vertex = components(len(node), np.column_stack([closed, facing[closed]]))
    return points[np.unique(vertex, return_index=True)[1]], vertex.reshape(-1, 2)[:, ::-1]


def _turn_anticlockwise(node: Indices, outward: Floats) -> tuple[Indices, Floats]:
    """For each member end, the next one round its node, and the angle up to it."""
    angle = np.arctan2(outward[:, 1], outward[:, 0])
    order = np.lexsort((angle, node))
    firsts = np.flatnonzero(np.diff(node[order], prepend=-1))
    lasts = np.r_[firsts[1:], len(order)] - 1
    following = np.empty_like(order)
    following[order] = np.roll(order, -1)
    following[order[lasts]] = order[firsts]
    opening = angle[following] - angle
    opening[order[lasts]] += 2 * np.pi
    return following, opening


def _lay_out(forces: Floats, facing: Indices, reluctance: Floats) -> Floats:
    """Each bank's point, placing one member after another against a bank that is already there."""
    faced_by = np.argsort(facing)
    joins = np.column_stack([facing, faced_by]).tolist()
    costs = np.column_stack([reluctance, reluctance[faced_by]]).tolist()
    steps = (forces @ [1, 1j]).tolist()
    points = np.zeros(len(steps), dtype=complex)
    placed = [False] * (len(steps) // 2)
    arrival = count()
    right_edge = 0.0
    gap = _GAP_BETWEEN_PIECES * max(map(abs, steps))
    for seed in range(0, len(steps), 2):
        if placed[seed // 2]:
            continue
        piece = []
        waiting = [(0.0, next(arrival), seed, 0j)]
        while waiting:
            *_, bank, point = heappop(waiting)
            if placed[bank // 2]:
                continue
            placed[bank // 2] = True
            for side, place in ((bank, point), (bank ^ 1, point - steps[bank])):
                points[side] = place
                piece.append(side)
                for other, cost in zip(joins[side], costs[side], strict=True):
                    if not placed[other // 2]:
                        heappush(waiting, (cost, next(arrival), other, place))
        points[piece] += complex(right_edge - points[piece].real.min(), -points[piece].imag.min())
        right_edge = points[piece].real.max() + gap
    return np.column_stack([points.real, points.imag])
