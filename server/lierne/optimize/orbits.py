"""A symmetric problem has a symmetric optimum, so nodes that are images of one another share their unknowns.

One member then stands for all its images, and its thrust is the sum of theirs.
"""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.geometry import edge_keys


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
        keys, place = np.unique(self._keys(members).min(axis=0), return_inverse=True)
        return _pairs(keys), place

    def with_images(self, members: Indices) -> tuple[Indices, Indices]:
        """Every image of these representatives, and which of them each is an image of."""
        keys = np.sort(self._keys(members).T, axis=1)
        parent, image = np.nonzero(np.diff(keys, axis=1, prepend=-1))
        return _pairs(keys[parent, image]), parent

    def _keys(self, members: Indices) -> Indices:
        return edge_keys(self.images[:, members].reshape(-1, 2)).reshape(len(self.images), -1)


def _pairs(keys: Indices) -> Indices:
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])
