"""A surface's triangles, and the stretches of the members that are traced across them."""

from typing import NamedTuple

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.compiled import inner_kernel, kernel
from lierne.geometry import NO_PAIRS, hat_gradients, opposites, sides
from lierne.optimize.members import Bars
from lierne.optimize.stencils import Stencils

# Of the plan's size: a member this near a node passes through it.
_THROUGH = 1e-9


class Stretches(NamedTuple):
    """Member k has those from `start[k]` to `start[k + 1]`. A tie has none."""

    start: Indices
    face: Indices
    run: Floats  # plan length
    weights: Floats  # (s, 3) its slope, for a unit of height at each of its face's corners


class _Mesh(NamedTuple):
    xy: Floats
    faces: Indices
    gradients: Floats  # (t, 3, 2)
    across: Indices  # (3t,) the side that runs the other way; −1 on the boundary
    first_corner: Indices  # node i is at `corners[first_corner[i] : first_corner[i + 1]]` of the flat faces
    corners: Indices


class Surface:
    """`legs` are members outside the `triangles`. Each counts as a face of no width."""

    def __init__(self, xy: Floats, triangles: Indices, legs: Indices = NO_PAIRS) -> None:
        self.triangles = triangles
        self.faces = np.vstack([triangles, legs[:, [0, 1, 0]]])
        self.stencils = Stencils.of(self.faces)
        corners = np.argsort(self.faces.ravel(), kind="stable")
        first_corner = np.searchsorted(self.faces.ravel()[corners], np.arange(len(xy) + 1))
        across = opposites(sides(triangles))
        self._mesh = _Mesh(xy, self.faces, hat_gradients(xy, triangles), across, first_corner, corners)

    def pieces(self, members: Indices) -> Indices:
        """Into how many the nodes that each passes through cut it; none if it leaves the surface."""
        return _traced(self._mesh, np.ascontiguousarray(members), 0)[-1]

    def stretches(self, bars: Bars) -> Stretches:
        """A member that only grazes the boundary, and so is lost on its way, has none."""
        return Stretches(*_traced(self._mesh, bars.ends, bars.ties)[:-1])


@kernel
def _traced(mesh: _Mesh, members: Indices, ties: int) -> tuple[Indices, Indices, Floats, Floats, Indices]:
    """Also in how many pieces each goes from node to node; none if it leaves the surface."""
    start = np.full(len(members) + 1, 0)
    pieces = np.full(len(members), 0)
    face, run, weights = np.full(0, 0), np.empty(0), np.empty((0, 3))
    # The first pass only counts.
    for filling in range(2):
        for member in range(ties, len(members)):
            at = start[member]
            node, goal = members[member, 0], members[member, 1]
            count = 0
            while node >= 0 and node != goal and (not filling or pieces[member]):
                node, at = _to_next_node(mesh, node, goal, at, face, run, weights)
                count += 1
            pieces[member] = count if node == goal else 0
            start[member + 1] = at if node == goal else start[member]
        if not filling:
            face, run, weights = np.full(start[-1], 0), np.empty(start[-1]), np.zeros((start[-1], 3))
    return start, face, run, weights, pieces


@inner_kernel
def _to_next_node(
    mesh: _Mesh, node: int, goal: int, at: int, face: Indices, run: Floats, weights: Floats
) -> tuple[int, int]:
    """The first node on the way, or −1, and the number of the next stretch. Writes those that have room."""
    xy, faces = mesh.xy, mesh.faces
    length = np.hypot(xy[goal, 0] - xy[node, 0], xy[goal, 1] - xy[node, 1])
    line = (
        xy[node, 0],
        xy[node, 1],
        (xy[goal, 0] - xy[node, 0]) / length,
        (xy[goal, 1] - xy[node, 1]) / length,
    )
    side = -1
    for entry in range(mesh.first_corner[node], mesh.first_corner[node + 1]):
        here, corner = divmod(mesh.corners[entry], 3)
        for other in ((corner + 1) % 3, (corner + 2) % 3):
            ahead, left = _place(xy, faces[here, other], line)
            if ahead > 0 and abs(left) <= _THROUGH and ahead <= length + _THROUGH:
                if at < len(face):
                    face[at], run[at] = here, ahead
                    weights[at, corner], weights[at, other] = -1 / ahead, 1 / ahead
                return faces[here, other], at + 1
        right = _place(xy, faces[here, (corner + 1) % 3], line)[1]
        left = _place(xy, faces[here, (corner + 2) % 3], line)[1]
        if right < 0 < left:
            side = 3 * here + (corner + 1) % 3
    reached = 0.0
    arrival = -1
    while side >= 0:
        here, corner = divmod(side, 3)
        if arrival < 0:
            ahead, right = _place(xy, faces[here, corner], line)
            further, left = _place(xy, faces[here, (corner + 1) % 3], line)
            ahead += (further - ahead) * right / (right - left)
        else:
            ahead = _place(xy, arrival, line)[0]
        if at < len(face):
            face[at], run[at] = here, ahead - reached
            for each in range(3):
                weights[at, each] = (
                    mesh.gradients[here, each, 0] * line[2] + mesh.gradients[here, each, 1] * line[3]
                )
        at += 1
        reached = ahead
        if arrival >= 0 or reached > length or mesh.across[side] < 0:
            return arrival, at
        here, corner = divmod(mesh.across[side], 3)
        left = _place(xy, faces[here, (corner + 2) % 3], line)[1]
        if abs(left) <= _THROUGH:
            arrival = faces[here, (corner + 2) % 3]
        side = 3 * here + (corner + (1 if left > 0 else 2)) % 3
    return -1, at


@inner_kernel
def _place(xy: Floats, node: int, line: tuple[float, float, float, float]) -> tuple[float, float]:
    """How far ahead on the line, and how far to its left."""
    x, y = xy[node, 0] - line[0], xy[node, 1] - line[1]
    return x * line[2] + y * line[3], y * line[2] - x * line[3]
