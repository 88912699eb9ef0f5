"""Nodes on a straight free edge, which no member may push against."""

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import NO_PAIRS, cross, dot, edge_keys, norm
from lierne.optimize.graph import distinct
from lierne.optimize.ground import GroundStructure

_STRAIGHT = 1e-12


def without_idle_members(ground: GroundStructure) -> tuple[Indices, Mask]:
    """The starting members that can carry force, and the nodes that only their own edge can join."""
    normal, inward = _confinement(ground)
    return ground.members[~(inward > 0).any(axis=1)], np.abs(normal).sum(axis=1) > 0


def fans_beside_edges(ground: GroundStructure, confined: Mask) -> Indices:
    """From the supports that end each free edge, to the nodes just behind it. Some may be out of sight.

    Left to the scan they take many rounds, as each is violated only once the one before it is added.
    """
    if not confined.any():
        return NO_PAIRS
    inward = ground.members[confined[ground.members].sum(axis=1) == 1]
    on_edge, behind = inward[confined[inward]], inward[~confined[inward]]
    fans = []
    for start, end in (ground.boundary_edges.T, ground.boundary_edges.T[::-1]):
        onward = np.arange(len(confined))
        onward[start] = np.where(confined[start], end, start)
        for _ in range(len(start).bit_length()):
            onward = onward[onward]
        fans.append(np.column_stack([onward[on_edge], behind]))
    pairs = np.vstack(fans)
    is_held = ground.held_vertically[pairs]
    return distinct(pairs[is_held[:, 0] & ~is_held[:, 1] & ground.inside[pairs].all(axis=1)])[0]


def with_edges_in_step(ground: GroundStructure, motion: Floats) -> Floats:
    """`motion`, with each confined node moved across its edge until its idle members just fit."""
    normal, inward = _confinement(ground)
    bars = ground.bars(ground.members)
    shift = np.full(len(motion), -np.inf)
    member, end = np.nonzero((inward > 0) & (inward[:, ::-1] == 0))
    np.maximum.at(
        shift, bars.ends[member, end], (bars.stretch(motion) - bars.cost)[member] / inward[member, end]
    )
    return motion + np.column_stack([normal * np.nan_to_num(shift, neginf=0)[:, None], np.zeros(len(motion))])


def _confinement(ground: GroundStructure) -> tuple[Floats, Floats]:
    """The inward normal at each confined node, and how squarely each member's ends (m, 2) meet such an edge.

    All that such a node sees is on one side of the edge, so nothing could balance a push across it. Left
    in, its pairs would be violated round after round by a motion that nothing determines.
    """
    count = len(ground.xy)
    members = ground.members
    normal = np.zeros((count, 2))
    if not ground.full or not len(ground.boundary_edges):
        return normal, np.zeros(members.shape)
    edges = ground.bars(ground.boundary_edges)
    leaving = np.zeros((count, 2))
    arriving = np.zeros((count, 2))
    leaving[edges.ends[:, 0]] = edges.direction
    arriving[edges.ends[:, 1]] = edges.direction
    # Where a free edge meets a mirror line squarely, its image continues it.
    is_square = (np.abs(dot(leaving, arriving)) <= _STRAIGHT) & (cross(arriving, leaving) > 0)
    is_square &= ground.abutments
    slides_on = norm(np.einsum("nij,nj->ni", ground.held_horizontally, leaving)) <= _STRAIGHT
    along = np.where((is_square & slides_on)[:, None], arriving, leaving)
    normal = along[:, ::-1] * [-1, 1]
    confined = np.bincount(edges.ends[:, 0], minlength=count) == 1
    confined &= is_square | (np.abs(dot(arriving, normal)) <= _STRAIGHT)
    is_member = np.isin(edge_keys(edges.ends), edge_keys(members))
    confined[edges.ends[~is_member]] = False
    confined &= np.abs(np.einsum("nij,nj->ni", ground.held_horizontally, normal)).sum(axis=1) <= _STRAIGHT
    confined &= (ground.loads[:, :2] * normal).sum(axis=1) == 0

    pulls = np.einsum("mej,mj->me", normal[ground.ties], ground.bars(ground.ties).direction)
    confined[ground.ties[np.abs(pulls) > _STRAIGHT]] = False

    inward = np.einsum("mej,mj->me", normal[members], ground.bars(members).direction) * [1, -1]
    confined[members[inward < -_STRAIGHT]] = False
    return normal * confined[:, None], inward * (confined[members] & (inward > 1e3 * _STRAIGHT))
