"""Nested dissection of a network whose nodes have places, so that its Cholesky factor stays sparse."""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import inner_kernel, kernel
from lierne.optimize.graph import neighbours

_OUTSIDE = -1
_NEAR = 0
_MIDDLE = 1
_FAR = 2
_UNUSED = -1
_START = -2
# The share of nodes at each end that are told their side. A wider middle finds smaller separators, slowly.
_END = 0.45
_SMALLEST_PART = 4
# An order is updated, and not made afresh, until the edges are this many times those that it was made for.
MOST_GROWTH = 1.3
# A little askew, so that the nodes in a grid's row have an order.
_ANGLES = np.arange(4) * np.pi / 4 + 1e-3


class Ordering(NamedTuple):
    """An order of elimination that keeps each subtree together, and ends it with its root."""

    place: Indices  # (n,) of each node
    parent: Indices  # (n,) the place above each place in the tree, or −1


def updated_order(ordering: Ordering, edges: Indices) -> Indices:
    """An earlier order, for more edges. One that joins two subtrees has an end moved up to their fork."""
    return np.argsort(_lifted(*ordering, edges), kind="stable")


@kernel
def _lifted(place: Indices, parent: Indices, edges: Indices) -> Indices:
    """Twice each node's place, or one less than that of the fork that it must go to."""
    count = len(place)
    first = np.arange(count)
    for at in range(count):
        if parent[at] >= 0:
            first[parent[at]] = min(first[parent[at]], first[at])
    forks = np.full(len(edges), -1)
    crossings = np.full(count, 0)
    for edge in range(len(edges)):
        early = min(place[edges[edge, 0]], place[edges[edge, 1]])
        fork = max(place[edges[edge, 0]], place[edges[edge, 1]])
        if first[fork] > early:
            while fork >= 0 and first[fork] > early:
                fork = parent[fork]
            forks[edge] = fork if fork >= 0 else count
            crossings[edges[edge, 0]] += 1
            crossings[edges[edge, 1]] += 1
    ranks = np.full(count, 0)
    for node in range(count):
        ranks[node] = 2 * place[node]
    for edge in range(len(edges)):
        start = edges[edge, 0]
        end = edges[edge, 1]
        if max(ranks[start], ranks[end]) < 2 * forks[edge] - 1:
            ranks[start if crossings[start] > crossings[end] else end] = 2 * forks[edge] - 1
    return ranks


def dissection_order(xy: Floats, edges: Indices) -> Indices:
    """Each part of the plan comes before the nodes that separate it from the rest."""
    along = np.outer(np.cos(_ANGLES), xy[:, 0]) + np.outer(np.sin(_ANGLES), xy[:, 1])
    return _dissect(np.argsort(along, axis=1, kind="stable"), *neighbours(len(xy), edges))


@kernel
def _dissect(sweeps: Indices, start: Indices, adjacent: Indices) -> Indices:
    """Each row of `sweeps` has the nodes in the order of one direction, and keeps it within every part."""
    count = sweeps.shape[1]
    side = np.full(count, _OUTSIDE)
    best = np.full(count, 0)
    spare = np.full(count, 0)
    scratch = np.full((4, 2 * count), 0)
    pending = np.full((count + 1, 2), 0)
    waiting = 1
    pending[0, 1] = count
    while waiting:
        waiting -= 1
        low = pending[waiting, 0]
        high = pending[waiting, 1]
        if high - low <= _SMALLEST_PART:
            continue
        least = np.inf
        near = 0
        far = 0
        for sweep in range(len(sweeps)):
            nodes = sweeps[sweep, low:high]
            ends = int(_END * len(nodes))
            for at in range(len(nodes)):
                if at < ends:
                    side[nodes[at]] = _NEAR
                elif at < len(nodes) - ends:
                    side[nodes[at]] = _MIDDLE
                else:
                    side[nodes[at]] = _FAR
            _separate(nodes, start, adjacent, side, scratch)
            before = 0
            beyond = 0
            for node in nodes:
                before = before + (side[node] == _NEAR)
                beyond = beyond + (side[node] == _FAR)
            cost = (len(nodes) - before - beyond + 1) / np.sqrt((before + 1) * (beyond + 1))
            if cost < least:
                least = cost
                near = before
                far = beyond
                for node in nodes:
                    best[node] = side[node]
        for sweep in range(len(sweeps)):
            to_near = low
            to_far = low + near
            to_middle = low + near + far
            for node in sweeps[sweep, low:high]:
                side[node] = _OUTSIDE
                if best[node] == _NEAR:
                    spare[to_near] = node
                    to_near = to_near + 1
                elif best[node] == _FAR:
                    spare[to_far] = node
                    to_far = to_far + 1
                else:
                    spare[to_middle] = node
                    to_middle = to_middle + 1
            for at in range(low, high):
                sweeps[sweep, at] = spare[at]
        pending[waiting, 1] = low + near
        pending[waiting + 1, 0] = low + near
        pending[waiting + 1, 1] = low + near + far
        waiting += 2
    return sweeps[0]


@inner_kernel
def _separate(nodes: Indices, start: Indices, adjacent: Indices, side: Indices, scratch: Indices) -> None:
    """Shrink the middle of `side` to the fewest nodes that part near from far.

    By Menger's theorem they are where the most paths that share no node get stuck. Paths are found by
    depth-first search, with node v entered as state 2v and left as state 2v + 1.
    """
    behind = scratch[0]
    seen = scratch[1]
    trail = scratch[2]
    tried = scratch[3]
    for node in nodes:
        behind[node] = _UNUSED
        seen[2 * node] = 0
        seen[2 * node + 1] = 0
    search = 0
    found = True
    while found:
        search = search + 1
        found = False
        for first in nodes[::-1]:
            if side[first] != _NEAR:
                continue
            trail[0] = 2 * first
            tried[0] = 0
            seen[2 * first] = search
            depth = 0
            while depth >= 0 and not (trail[depth] % 2 and side[trail[depth] // 2] == _FAR):
                node = trail[depth] // 2
                onward = -1
                if trail[depth] % 2:
                    for at in range(start[node] + tried[depth], start[node + 1]):
                        other = adjacent[at]
                        if side[other] > _NEAR and seen[2 * other] != search:
                            if onward < 0:
                                onward = 2 * other
                                tried[depth] = at - start[node]
                            if side[other] == _FAR and behind[other] == _UNUSED:
                                onward = 2 * other
                                break
                    if onward < 0 and behind[node] != _UNUSED:
                        onward = 2 * node
                elif behind[node] != _START:
                    onward = 2 * (node if behind[node] == _UNUSED else behind[node]) + 1
                if onward < 0 or seen[onward] == search:
                    depth -= 1
                else:
                    depth += 1
                    trail[depth] = onward
                    tried[depth] = 0
                    seen[onward] = search
            if depth >= 0:
                found = True
                behind[first] = _START
                for at in range(2, depth, 2):
                    node = trail[at] // 2
                    before = trail[at - 1] // 2
                    behind[node] = _UNUSED if before == node else before
    for node in nodes:
        if seen[2 * node + 1] == search:
            side[node] = _NEAR
        elif seen[2 * node] == search:
            side[node] = _MIDDLE
        else:
            side[node] = _FAR
