"""Outlines as closed blocks, and the joints between them."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from lierne.arrays import Floats, Indices, Mask
from lierne.blocks.cells import Cells
from lierne.blocks.outlines import Outlines, Uncuttable
from lierne.blocks.sheet import unit
from lierne.geometry import least_of_each

# Of the way from a column to the next vertices of its springer.
_MOST_CUT = 0.45
_PAD = 0.25


@dataclass(frozen=True)
class Block:
    vertices: Floats
    faces: list[list[int]]  # flat, and anticlockwise from outside
    normal: Floats

    @cached_property
    def _pyramids(self) -> tuple[Floats, Floats]:
        """The volume and the centre of the one under each triangle."""
        fans = [(face[0], *face[at : at + 2]) for face in self.faces for at in range(1, len(face) - 1)]
        corners = self.vertices[fans] - self.vertices[0]
        return np.linalg.det(corners) / 6, self.vertices[0] + corners.sum(axis=1) / 4

    @property
    def volume(self) -> float:
        return float(self._pyramids[0].sum())

    @property
    def centre(self) -> Floats:
        return self._pyramids[0] @ self._pyramids[1] / self.volume

    @property
    def stock(self) -> Floats:
        """The length, width and depth of the least box round it that lies square to its normal."""
        local = self.vertices @ _axes_across(self.normal).T
        box = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(local)))
        width, length = np.sort(np.linalg.norm(np.diff(box[:3], axis=0), axis=1))
        return np.array([length, width, np.ptp(self.vertices @ self.normal)])


class Joints(NamedTuple):
    blocks: Indices  # (j, 2)
    points: Floats  # (j, 4, 3)
    normals: Floats  # (j, 3) from the first block to the second


@dataclass(frozen=True)
class Cutting:
    blocks: list[Block]
    joints: Joints
    fixed: Mask
    course: Indices
    owner: Indices  # the block at each point of the sheet

    @cached_property
    def centres(self) -> Floats:
        return np.array([block.centre for block in self.blocks])

    @cached_property
    def volumes(self) -> Floats:
        return np.array([block.volume for block in self.blocks])


def cutting_of(cells: Cells, outlines: Outlines, thickness: float) -> Cutting:
    """The `outlines`' normals are the arrises, each long enough to rise by one from the surface."""
    sheet, owner = cells.sheet, cells.block
    sums = np.column_stack([np.bincount(owner, sheet.areas * each) for each in sheet.points.T])
    middles = sums / np.bincount(owner, sheet.areas)[:, None]
    hubs = least_of_each(owner, np.linalg.norm(sheet.points - middles[owner], axis=1))
    inner = np.setdiff1d(sheet.columns, sheet.rim)
    hubs[owner[inner]] = inner
    # A facet of the sheet is flat, so a hub may slide to the very middle, and be as symmetric as its block.
    normals = sheet.normals[hubs]
    rise = ((sheet.points[hubs] - middles) * normals).sum(axis=1, keepdims=True)
    centres = np.where(sheet.held[hubs, None], sheet.points[hubs], middles + rise * normals)

    skins = outlines.points + thickness / 2 * np.array([1, -1])[:, None, None] * outlines.normals
    if (np.diff(skins[:, outlines.edges], axis=2).prod(axis=0).sum(axis=(1, 2)) <= 0).any():
        raise Uncuttable
    fixed = np.isin(np.arange(len(hubs)), owner[inner])
    blocks = []
    for number, ring in enumerate(outlines.rings):
        is_a_joint = outlines.across[outlines.owner == number] >= 0
        own, is_a_bed = _with_beds(skins[:, ring], outlines.held[ring], is_a_joint, thickness)
        hub = centres[number] + thickness / 2 * np.outer([1, -1], normals[number])
        blocks.append(_on_a_pad(own, hub, centres[number]) if fixed[number] else _closed(own, hub))
        fixed[number] |= is_a_bed.any()
    course = cells.seeds.course[cells.seed[hubs]]
    return Cutting(blocks, _joints(outlines, skins, fixed), fixed, np.where(fixed, 0, course), owner)


def _joints(outlines: Outlines, skins: Floats, fixed: Mask) -> Joints:
    edges = outlines.joints
    pairs = outlines.owner[np.column_stack([edges, outlines.across[edges]])]
    is_needed = ~fixed[pairs].all(axis=1)
    start, end = outlines.edges[edges[is_needed]].T
    points = np.stack([skins[0, start], skins[1, start], skins[1, end], skins[0, end]], axis=1)
    normals = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1])
    return Joints(pairs[is_needed], points, unit(normals))


def _with_beds(skins: Floats, held: Mask, is_a_joint: Mask, width: float) -> tuple[Floats, Mask]:
    """The top and bottom (2, k, 3) of a block's outline, with a flat bed wherever it meets a support.

    Its tip at a column is cut off, to about this `width`. Also returns which of its edges are beds.
    """
    is_a_bed = held & np.roll(held, -1) & ~is_a_joint
    is_a_tip = held & ~is_a_bed & ~np.roll(is_a_bed, 1) & ~is_a_joint & ~np.roll(is_a_joint, 1)
    for tip in np.flatnonzero(is_a_tip)[::-1]:
        arms = skins[:, [tip - 1, (tip + 1) % skins.shape[1]]] - skins[:, [tip]]
        lengths = np.linalg.norm(arms.mean(axis=0), axis=1, keepdims=True)
        opening = np.linalg.norm(np.diff(arms.mean(axis=0) / lengths, axis=0))
        cut = skins[:, [tip]] + arms / lengths * min(width / opening, _MOST_CUT * lengths.min())
        skins = np.concatenate([skins[:, :tip], cut, skins[:, tip + 1 :]], axis=1)
        is_a_bed, is_a_joint = np.insert(is_a_bed, tip, True), np.insert(is_a_joint, tip, False)
    top, bottom = skins = skins.copy()
    # From the start of a run of beds, so that flattening one does not twist the one before.
    for start in np.roll(np.arange(len(top)), -np.argmin(is_a_bed)):
        if is_a_bed[start]:
            end, following = (start + 1) % len(top), (start + 2) % len(top)
            normal = np.cross(top[end] - top[start], bottom[start] - top[start])
            way = bottom[following] - bottom[end] if is_a_joint[end] else normal
            bottom[end] -= way * ((bottom[end] - top[start]) @ normal) / (way @ normal)
    return skins, is_a_bed


def _closed(skins: Floats, hub: Floats) -> Block:
    """Each skin is a fan from its `hub` (2, 3) or, if that cannot see the whole outline, is flatter."""
    count = skins.shape[1]
    corners = skins.reshape(-1, 3)
    normal = unit(hub[0] - hub[1])
    ring = [(at, (at + 1) % count) for at in range(count)]
    faces = [[start, start + count, end + count, end] for start, end in ring]
    arms = skins - hub[:, None]
    if (np.cross(arms, np.roll(arms, -1, axis=1)) @ normal).min() > 0:
        faces += [[2 * count, start, end] for start, end in ring]
        faces += [[2 * count + 1, end + count, start + count] for start, end in ring]
        return Block(np.vstack([corners, hub]), _split_if_twisted(corners, faces), normal)
    for triangle in _triangles_in(skins.mean(axis=0) @ _axes_across(normal).T):
        faces += [triangle, [count + each for each in triangle[::-1]]]
    return Block(corners, _split_if_twisted(corners, faces), normal)


def _on_a_pad(skins: Floats, hub: Floats, column: Floats) -> Block:
    """A springer in the midst of the shell, with a level pad under it."""
    block = _closed(skins, hub)
    count = skins.shape[1]
    if len(block.vertices) == 2 * count:
        raise Uncuttable
    pad = hub[1] + _PAD * (skins[1] - hub[1])
    pad[:, 2] = hub[1, 2] = min(column[2], pad[:, 2].min())
    faces = [face for face in block.faces if 2 * count + 1 not in face]
    for start in range(count):
        end = (start + 1) % count
        first, second = 2 * count + 2 + start, 2 * count + 2 + end
        faces += [
            [2 * count + 1, second, first],
            [first, second, end + count],
            [first, end + count, start + count],
        ]
    return Block(np.vstack([*skins, hub, pad]), faces, block.normal)


def _split_if_twisted(vertices: Floats, faces: list[list[int]]) -> list[list[int]]:
    """Only a free edge's face can be."""
    flat = []
    for face in faces:
        is_twisted = len(face) == 4 and abs(np.linalg.det(vertices[face[1:]] - vertices[face[0]])) > 1e-8
        flat += [face[:3], [face[0], *face[2:]]] if is_twisted else [face]
    return flat


def _triangles_in(xy: Floats) -> list[list[int]]:
    polygon = shapely.Polygon(xy)
    if not polygon.is_valid or not polygon.exterior.is_ccw:
        raise Uncuttable
    triangles = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(polygon)))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 1, 2)[:, :3]
    return np.abs(corners - xy).sum(axis=3).argmin(axis=2).tolist()


def _axes_across(normal: Floats) -> Floats:
    first = unit(np.cross(np.eye(3)[np.abs(normal).argmin()], normal))
    return np.array([first, np.cross(normal, first)])
