"""Nodes on a straight free edge, which no member may push against."""

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import edge_keys
from lierne.optimize.ground import GroundStructure

_STRAIGHT = 1e-12


def without_idle_members(ground: GroundStructure) -> tuple[Indices, Mask]:
    """The starting members that can carry force, and the nodes that only their own edge can join."""
    normal, inward = _confinement(ground)
    return ground.members[~(inward > 0).any(axis=1)], np.abs(normal).sum(axis=1) > 0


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
    normal[edges.ends[:, 0]] = edges.direction[:, ::-1] * [-1, 1]
    confined = np.bincount(edges.ends[:, 0], minlength=count) == 1
    arriving = np.abs((edges.direction * normal[edges.ends[:, 1]]).sum(axis=1))
    confined[edges.ends[arriving > _STRAIGHT, 1]] = False
    is_member = np.isin(edge_keys(edges.ends), edge_keys(members))
    confined[edges.ends[~is_member]] = False
    confined &= np.abs(np.einsum("nij,nj->ni", ground.held_horizontally, normal)).sum(axis=1) <= _STRAIGHT
    confined &= (ground.loads[:, :2] * normal).sum(axis=1) == 0

    pulls = np.einsum("mej,mj->me", normal[ground.ties], ground.bars(ground.ties).direction)
    confined[ground.ties[np.abs(pulls) > _STRAIGHT]] = False

    inward = np.einsum("mej,mj->me", normal[members], ground.bars(members).direction) * [1, -1]
    confined[members[inward < -_STRAIGHT]] = False
    return normal * confined[:, None], inward * (confined[members] & (inward > 1e3 * _STRAIGHT))
