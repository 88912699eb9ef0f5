"""The members chained into smooth runs, which can be drawn or swept as curves."""

import numpy as np

from lierne.arrays import Floats, Indices, Mask
from lierne.compiled import kernel
from lierne.geometry import whole_numbers

# The most that a rib turns at a node. An arch of a few members turns sharply at its crown.
MOST_TURN_IN_PLAN = np.radians(40)
MOST_TURN_IN_SPACE = np.radians(65)
# In radians of turn for each factor of e between two forces, so that a heavy rib keeps to its own line.
CHANGE_OF_FORCE = 0.25
EQUALLY_ROUGH = 1e-4
FREE = -1


def chain_ribs(nodes: Floats, members: Indices, forces: Floats) -> list[list[int]]:
    """Runs of node indices with each member in one, most material first. A ring repeats its first node."""
    # End 2k is the start of member k, and end 2k + 1 its other end.
    material = forces * np.linalg.norm(nodes[members[:, 1]] - nodes[members[:, 0]], axis=1)
    runs, starts, weights = _chained(members.ravel(), _joined_ends(nodes, members, forces), material)
    order = np.lexsort((runs[starts[:-1] + 1], runs[starts[:-1]], -weights))
    listed = runs.tolist()
    return [
        listed[start:end]
        for start, end in zip(starts[order].tolist(), starts[order + 1].tolist(), strict=True)
    ]


@kernel
def _chained(node: Indices, onward: Indices, material: Floats) -> tuple[Indices, Indices, Floats]:
    """The ribs' nodes in a row, where each rib starts in it, and their material."""
    taken = np.full(len(material), 0)
    runs = np.full(len(node), 0)
    starts = np.full(len(material) + 1, 0)
    weights = np.zeros(len(material))
    ribs = 0
    filled = 0
    for rings in range(2):
        for end in range(len(node)):
            if taken[end // 2] or (onward[end] != FREE and not rings):
                continue
            runs[filled] = node[end]
            filled += 1
            while end != FREE and not taken[end // 2]:
                taken[end // 2] = 1
                weights[ribs] += material[end // 2]
                runs[filled] = node[end ^ 1]
                filled += 1
                end = onward[end ^ 1]
            ribs += 1
            starts[ribs] = filled
    return runs[:filled], starts[: ribs + 1], weights[:ribs]


def _joined_ends(nodes: Floats, members: Indices, forces: Floats) -> Indices:
    """For each end of a member, the end that continues it. The smoothest joints are made first."""
    first, second = _ends_that_meet(members)
    outward = nodes[members[:, ::-1].ravel()] - nodes[members.ravel()]
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    bearing = np.arctan2(outward[:, 1], outward[:, 0])
    in_plan = np.abs(np.abs(bearing[first] - bearing[second]) - np.pi)
    straight = np.flatnonzero(in_plan < MOST_TURN_IN_PLAN)
    first = first[straight]
    second = second[straight]
    in_plan = in_plan[straight]
    in_space = np.arccos(np.clip(-(outward[first] * outward[second]).sum(axis=1), -1, 1))
    change = np.abs(np.log(forces[first // 2] / forces[second // 2]))
    roughness = in_plan + in_space / 4 + CHANGE_OF_FORCE * change
    smooth = np.flatnonzero(in_space < MOST_TURN_IN_SPACE)
    smooth = smooth[~_are_tied(first[smooth], second[smooth], roughness[smooth])]
    order = smooth[np.argsort(roughness[smooth], kind="stable")]
    return _paired(members.size, first[order], second[order])


@kernel
def _paired(count: int, first: Indices, second: Indices) -> Indices:
    onward = np.full(count, FREE)
    for at in range(len(first)):
        if onward[first[at]] == onward[second[at]] == FREE:
            onward[first[at]] = second[at]
            onward[second[at]] = first[at]
    return onward


def _are_tied(first: Indices, second: Indices, roughness: Floats) -> Mask:
    """The joints of an even fork. A rib takes neither branch, or it would break the symmetry."""
    ends = np.concatenate([first, second])
    roughness = np.tile(roughness, 2)
    order = np.lexsort((roughness, ends))
    same = (np.diff(ends[order]) == 0) & (np.diff(roughness[order]) < EQUALLY_ROUGH)
    tied = np.zeros(len(ends), bool)
    tied[order[:-1][same]] = True
    tied[order[1:][same]] = True
    return tied[: len(first)] | tied[len(first) :]


def _ends_that_meet(members: Indices) -> tuple[Indices, Indices]:
    """Each two ends at one node."""
    ends = np.argsort(members.ravel(), kind="stable")
    node = members.ravel()[ends]
    places = np.arange(len(ends))
    first, second = whole_numbers(places + 1, np.searchsorted(node, node, side="right") - places - 1)
    return ends[first], ends[second]
