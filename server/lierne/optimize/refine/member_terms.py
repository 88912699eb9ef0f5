"""The members' part in a step of the refinement. Their law is in `members` and `eccentricity`."""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel, kernel_in_place
from lierne.optimize.refine.saddle import P, Z


class Gradients(NamedTuple):
    """Of the negative of each member's slack, by the state (u, v, p, z) of the nodes that it depends on."""

    nodes: Indices  # (m, k) its own two ends first
    at_ends: Floats  # (m, 2, 4) were there no charge for eccentricity
    weights: Floats  # (m, k) of the eccentricity, by those nodes' heights; nil if it runs in the surface
    by_eccentricity: Floats  # (m,)


@kernel_in_place
def add_pushes(gradients: Gradients, forces: Floats, pushes: Floats) -> None:
    """Add Σ force × gradient to the `pushes` (n, 4)."""
    nodes, at_ends, weights, by_eccentricity = gradients
    for member in range(len(nodes)):
        for end in range(2):
            node = np.uint64(nodes[member, end])
            for axis in range(4):
                pushes[node, axis] += forces[member] * at_ends[member, end, axis]
        if by_eccentricity[member] != 0:
            pull = forces[member] * by_eccentricity[member]
            for corner in range(nodes.shape[1]):
                pushes[np.uint64(nodes[member, corner]), Z] += pull * weights[member, corner]


@kernel
def tightening(gradients: Gradients, state: Floats) -> Floats:
    """How much of each member's slack a change of `state` takes up."""
    nodes, at_ends, weights, by_eccentricity = gradients
    taken = np.empty(len(nodes))
    for member in range(len(nodes)):
        total = 0.0
        for end in range(2):
            node = np.uint64(nodes[member, end])
            for axis in range(4):
                total += at_ends[member, end, axis] * state[node, axis]
        if by_eccentricity[member] != 0:
            for corner in range(nodes.shape[1]):
                rise = state[np.uint64(nodes[member, corner]), Z]
                total += by_eccentricity[member] * weights[member, corner] * rise
        taken[member] = total
    return taken


@kernel
def add_stiffness(
    gradients: Gradients, stiffness: Floats, charges: Floats, slots: Indices, axes: Floats, blocks: Floats
) -> None:
    """Add stiffness × g gᵀ − charge × w wᵀ, for each gradient g and its eccentricity's weights w."""
    nodes, at_ends, weights, by_eccentricity = gradients
    local = np.empty((2, 4))
    for member in range(len(nodes)):
        for end in range(2):
            node = np.uint64(nodes[member, end])
            # A node's axes turn only in plan.
            for row in range(P):
                local[end, row] = axes[node, row, 0] * at_ends[member, end, 0]
                local[end, row] += axes[node, row, 1] * at_ends[member, end, 1]
            for row in range(P, 4):
                local[end, row] = axes[node, row, row] * at_ends[member, end, row]
        for first in range(2):
            for second in range(2):
                slot = slots[member, first, second]
                if slot >= 0:
                    for row in range(4):
                        weighted = stiffness[member] * local[first, row]
                        for column in range(4):
                            blocks[np.uint64(slot), row, column] += weighted * local[second, column]

        crosswise = stiffness[member] * by_eccentricity[member]
        upright = crosswise * by_eccentricity[member] - charges[member]
        for first in range(nodes.shape[1]):
            if weights[member, first] == 0:
                continue
            weight = weights[member, first] * axes[np.uint64(nodes[member, first]), Z, Z]
            for end in range(2):
                below = slots[member, first, end]
                beside = slots[member, end, first]
                for axis in range(4):
                    if below >= 0:
                        blocks[np.uint64(below), Z, axis] += crosswise * weight * local[end, axis]
                    if beside >= 0:
                        blocks[np.uint64(beside), axis, Z] += crosswise * weight * local[end, axis]
            for second in range(nodes.shape[1]):
                slot = slots[member, first, second]
                if slot >= 0:
                    other = weights[member, second] * axes[np.uint64(nodes[member, second]), Z, Z]
                    blocks[np.uint64(slot), Z, Z] += upright * weight * other
