"""What the views of one vault share."""

from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from lierne.arrays import Floats, Indices
from lierne.formats.writing.block_faces import BlockFaces
from lierne.formats.writing.picture.visibility import signed_areas
from lierne.formats.writing.vault_geometry import VaultGeometry, triangles_of
from lierne.geometry import rim_of
from lierne.result import Result

FEW_SUPPORTS = 8


class Scene(VaultGeometry):
    """`points` are the nodes in spans from the lowest corner, so that no view depends on units or place.

    `strokes` are the members, or the steps of a shell's lines of thrust, whose `forces` are in kN/m.
    A view's `scale` is the length of a span on the sheet.
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.points = self.in_spans(self.nodes)
        self.triangles = triangles_of(result.mesh.faces if result.mesh else [])
        self.strokes = self.points[self.members]
        if self.shell and self.thrust_lines:
            steps = np.vstack([np.stack([line[:-1], line[1:]], axis=1) for line in self.thrust_lines])
            _, faces = KDTree(self.face_centres).query(steps.mean(axis=1))
            self.strokes = self.in_spans(steps)
            self.forces = np.array(self.shell.principal_forces)[faces, 0]
        self.kinds = np.array([support.type for support in result.supports])
        self.has_few_supports = len(self.supported) <= FEW_SUPPORTS

    def in_spans(self, points: Floats) -> Floats:
        return (points - self.low) / self.size

    @cached_property
    def block_faces(self) -> BlockFaces:
        return BlockFaces(self.result)

    @cached_property
    def has_thrust(self) -> bool:
        """Whether a pin takes more than the solver's rounding. A line of symmetry does not get built."""
        if self.frame:
            return False  # the reactions are the network's, and not the frame's
        thrusts = np.linalg.norm(self.reactions[self.kinds == "pin", :2], axis=1)
        return bool(thrusts.max(initial=0) > 1e-4 * max(self.result.forces))

    @cached_property
    def tie_widths(self) -> Floats:
        """In points, following their diameters."""
        forces = np.array(self.tie_forces.forces if self.tie_forces else [])
        return (2.6 * np.sqrt(forces / forces.max(initial=1e-30))).clip(min=0.7)

    @cached_property
    def rim(self) -> Indices:
        """The surface's edges that have a triangle on one side only."""
        return rim_of(self.triangles)

    def cover(self, flat: Floats) -> shapely.Geometry:
        """The region that the surface covers when its nodes are at `flat`, without hairline cracks."""
        triangles = shapely.polygons(flat[self.triangles])
        united = shapely.union_all(triangles[shapely.area(triangles) > 1e-6])
        return united.buffer(0.1, join_style="bevel").buffer(-0.1, join_style="mitre")

    def boldest(self, scale: float) -> float:
        """The width of the strongest member, such that the members ink about a fifth of the plan."""
        if self.shell:
            return float(np.clip(0.003 * scale, 0.7, 1.3))
        xy = self.points[:, :2]
        ink = self.weights @ np.linalg.norm(np.diff(xy[self.members], axis=1), axis=(1, 2))
        area = np.abs(signed_areas(xy[self.triangles])).sum() / 2 or 1
        return float(np.clip(scale * min(0.2 * area / max(float(ink), 1e-9), 0.014), 0.8, 6))

    def marker_size(self, scale: float) -> float:
        """Small enough that the supports along a curve stay apart."""
        xy = self.points[self.supported, :2]
        gaps = KDTree(xy).query(xy, k=2)[0][:, 1]
        return float(np.clip(scale * min(0.5 * np.median(gaps), 0.035), 3.5, 11))
