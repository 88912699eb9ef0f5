"""Distributed loads that push a straight free edge outward, which nothing in compression can resist."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import cross, distinct_pairs, dot, norm, sides
from lierne.plan.nodes.model import Nodes

# The sine of a turn, or a share of a load, that is only rounding.
ROUNDING = 1e-9


def handed_inward(nodes: Nodes, triangles: Indices, held: Floats, loads: Floats) -> tuple[Floats, Floats]:
    """The (n, 2) loads, with each outward push on the nodes behind the edge; and how much each node gave."""
    outward = _outward_normals(nodes, held)
    pushes = np.maximum(dot(loads, outward), 0)
    giver, taker = _nodes_behind(nodes, triangles, outward, np.flatnonzero(pushes))
    given = outward[giver] * (pushes[giver] / np.bincount(giver)[giver])[:, None]
    moved = loads.copy()
    np.subtract.at(moved, giver, given)
    np.add.at(moved, taker, given)
    counts = (pushes > ROUNDING * norm(loads)) & np.isin(np.arange(len(loads)), giver)
    return moved, pushes * counts


def _outward_normals(nodes: Nodes, held: Floats) -> Floats:
    """(n, 2): at the nodes where neither a support nor the edge's own curve resists a push; else zero."""
    starts, ends = nodes.boundary_edges.T
    along = nodes.xy[ends] - nodes.xy[starts]
    along /= norm(along)[:, None]
    normals = along[:, ::-1] * [1, -1]
    leaving = np.zeros_like(nodes.xy)
    leaving[starts] = along
    arches = np.bincount(starts, minlength=len(nodes.xy)) > 1
    arches[ends[cross(along, leaving[ends]) < -ROUNDING]] = True
    outward = np.zeros_like(nodes.xy)
    for node in (starts, ends):
        free = ~arches[node] & (norm(np.einsum("nij,nj->ni", held[node], normals)) < ROUNDING)
        outward[node[free]] = normals[free]
    return outward


def _nodes_behind(
    nodes: Nodes, triangles: Indices, outward: Floats, pushed: Indices
) -> tuple[Indices, Indices]:
    """Pairs of a pushed node and its neighbour that is most squarely behind it. Equals share."""
    pairs = distinct_pairs(sides(triangles))
    giver, taker = np.vstack([pairs, pairs[:, ::-1]]).T
    steps = nodes.xy[giver] - nodes.xy[taker]
    squareness = dot(steps, outward[giver]) / norm(steps)
    usable = np.isin(giver, pushed) & np.isin(taker, nodes.bearing) & (squareness > 1e-6)
    # A node on another free edge would only be pushed off that one.
    merit = squareness - (dot(outward[taker], outward[giver]) > ROUNDING)
    best = np.full(len(nodes.xy), -np.inf)
    np.maximum.at(best, giver[usable], merit[usable])
    chosen = usable & (merit > best[giver] - 1e-6)
    return giver[chosen], taker[chosen]
