"""A symmetric problem has a symmetric optimum, so nodes that are images of one another share their unknowns.

One member then stands for all its images, and its thrust is the sum of theirs.
"""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import kernel


class Orbits:
    """Of a group of turns and mirrors (g, 2, 2) about `centre`, which take node i to `images[g, i]`."""

    def __init__(self, xy: Floats, centre: Floats, mirror: float, turns: Floats, images: Indices) -> None:
        self.turns = turns
        self.images = images
        # The leaders fill one wedge, beside a mirror if there is one, so that their plan can be dissected.
        arms = xy - centre
        angles = (np.arctan2(arms[:, 1], arms[:, 0]) - mirror + 1e-7) % (2 * np.pi)
        to_leader = angles[images].argmin(axis=0)
        self._from_leader = turns[to_leader].transpose(0, 2, 1)
        self.leaders, self.number = np.unique(images[to_leader, np.arange(len(xy))], return_inverse=True)
        self._sizes = np.bincount(self.number)[self.number, None]

    def shared_axes(self, axes: Floats) -> Floats:
        """The nodes' free directions (n, k, k), each its leader's turned. A node on a mirror stays on it."""
        leaders = self.leaders
        stays = self.images[:, leaders] == leaders
        unmoved = np.einsum("gn,gij->nij", stays / stays.sum(axis=0), self.turns)
        free = axes[leaders, :2, :2]
        amounts, directions = np.linalg.eigh(unmoved @ free.transpose(0, 2, 1) @ free @ unmoved)
        own = directions.transpose(0, 2, 1) * (amounts > 0.5)[:, :, None]
        shared = axes.copy()
        shared[:, :2, :2] = own[self.number] @ self._from_leader.transpose(0, 2, 1)
        return shared

    def mean(self, values: Floats) -> Floats:
        """(n, k): each column's mean over each node's orbit."""
        sums = np.column_stack([np.bincount(self.number, column) for column in values.T])
        return sums[self.number] / self._sizes

    def representatives(self, members: Indices) -> tuple[Indices, Indices]:
        """One member for each orbit that `members` are in, and the place of each of those among them."""
        keys, place = np.unique(_least_keys(self.images, members), return_inverse=True)
        return _pairs(keys), place

    def with_images(self, members: Indices) -> tuple[Indices, Indices]:
        """Every image of these representatives, and which of them each is an image of."""
        return _with_images(self.images, members)


@kernel
def _least_keys(images: Indices, members: Indices) -> Indices:
    keys = np.full(len(members), 2**62)
    for image in images:
        for member in range(len(members)):
            start = image[members[member, 0]]
            end = image[members[member, 1]]
            keys[member] = min(keys[member], min(start, end) << 32 | max(start, end))
    return keys


@kernel
def _with_images(images: Indices, members: Indices) -> tuple[Indices, Indices]:
    pairs = np.full((len(members) * len(images), 2), 0)
    parents = np.full(len(pairs), 0)
    count = 0
    for member in range(len(members)):
        first = count
        for turn in range(len(images)):
            start = images[turn, members[member, 0]]
            end = images[turn, members[member, 1]]
            pairs[count, 0] = min(start, end)
            pairs[count, 1] = max(start, end)
            parents[count] = member
            is_new = True
            for earlier in range(first, count):
                is_new &= pairs[earlier, 0] != pairs[count, 0] or pairs[earlier, 1] != pairs[count, 1]
            count += is_new
    return pairs[:count], parents[:count]


def _pairs(keys: Indices) -> Indices:
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])
