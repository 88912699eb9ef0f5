"""The camera, and what the vault's surface hides from it."""

import numpy as np
import shapely

from lierne.arrays import Floats, Indices, Mask
from lierne.geometry import cross, ranks


def camera_for(nodes: Floats, turn: float, tilt: float) -> Floats:
    """Rows: right, up, and towards the eye, which is `turn` and `tilt` degrees from facing the long side."""
    box = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(nodes[:, :2])))
    sides = np.diff(box[:3], axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    # Of two sides that are as good as equal, the one nearer the x axis.
    dx, dy = sides[np.argmax(lengths + 0.02 * np.abs(sides[:, 0]))]
    azimuth = (np.arctan2(dy, dx) + np.pi / 4) % np.pi - np.pi / 4 + np.radians(turn)
    lift = np.radians(tilt)
    right = np.array([np.cos(azimuth), np.sin(azimuth), 0])
    eye = np.array([right[1] * np.cos(lift), -right[0] * np.cos(lift), np.sin(lift)])
    return np.array([right, np.cross(eye, right), eye])


def signed_areas(corners: Floats) -> Floats:
    """Twice the area of each triangle on its first two coordinates; positive when anticlockwise."""
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def highest(corners: Floats, points: Floats) -> Floats:
    """The largest third coordinate of the triangles `corners` over each point; -inf where there is none."""
    corners = corners[np.abs(signed_areas(corners)) > 1e-12]
    tree = shapely.STRtree(shapely.polygons(corners[..., :2]))
    point, triangle = tree.query(shapely.points(points[:, :2]))
    x, y = (corners[triangle, :, axis].T - points[point, axis] for axis in (0, 1))
    shares = np.array([x[j] * y[k] - y[j] * x[k] for j, k in ((1, 2), (2, 0), (0, 1))])
    shares /= shares.sum(axis=0)
    inside = shares.min(axis=0) > -1e-9
    levels = np.full(len(points), -np.inf)
    np.maximum.at(levels, point[inside], (shares[:, inside] * corners[triangle[inside], :, 2].T).sum(axis=0))
    return levels


class Visibility:
    """Lengths are in spans. `corners` holds the surface's triangles: (triangles, 3 corners, xyz)."""

    # A crease that hides what lies only this far behind it would just break lines into dashes.
    FORGIVEN_DEPTH = 0.03
    MOST_PIECES = 50_000

    def __init__(self, corners: Floats, camera: Floats, step: float) -> None:
        """Lines are tested in pieces of length `step`."""
        self.corners = corners
        self.camera = camera
        self.step = step

    def sees(self, points: Floats, draped: bool = True) -> Mask:
        """`draped` puts each point on the surface, since a member that crosses others may dip under it."""
        if draped:
            heights = highest(self.corners, points)
            points = np.column_stack([points[:, :2], np.where(np.isfinite(heights), heights, points[:, 2])])
        viewed = points @ self.camera.T
        return highest(self.corners @ self.camera.T, viewed) <= viewed[:, 2] + self.FORGIVEN_DEPTH

    def seen_parts(self, lines: Floats, draped: bool = True) -> tuple[Floats, Indices, Mask]:
        """The stretches of `lines` that are in view, the line of each, and whether it is cut short."""
        starts = lines[:, 0]
        spans = lines[:, 1] - lines[:, 0]
        lengths = np.linalg.norm(spans, axis=1)
        counts = 1 + (lengths / max(self.step, lengths.sum() / self.MOST_PIECES)).astype(int)
        line = np.repeat(np.arange(len(lines)), counts)
        piece = ranks(counts)

        def along(which: Mask | slice, share: float) -> Floats:
            owner = line[which]
            return starts[owner] + spans[owner] * ((piece[which] + share) / counts[owner])[:, None]

        seen = self.sees(along(slice(None), 0.5), draped)
        opens = seen & ((piece == 0) | ~np.roll(seen, 1))
        closes = seen & ((piece == counts[line] - 1) | ~np.roll(seen, -1))
        cut = piece[closes] - piece[opens] + 1 < counts[line[opens]]
        return np.stack([along(opens, 0), along(closes, 1)], axis=1), line[opens], cut
