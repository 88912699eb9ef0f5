"""Pressures, line loads and point loads, as forces on the nodes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from lierne.arrays import Floats, Indices
from lierne.geometry import ON_LINE
from lierne.plan.context import PlanContext
from lierne.plan.loads.cells import RIBBON, Cells
from lierne.plan.loads.free_edges import handed_inward
from lierne.plan.nodes.model import Nodes
from lierne.plan.nodes.placing import nodes_at
from lierne.plan.outline.region import areas_of, polygon_of
from lierne.problem import Load, weight_of

# What rounding leaves of loads that cancel, as a share of them.
CANCELLED = 1e-12
# Along the side of a polygon of the mean size.
_SAMPLES = 16


@dataclass(frozen=True)
class Lumping:
    """Shares any loads among one layout's nodes."""

    context: PlanContext
    nodes: Nodes
    cells: Cells
    triangles: Indices
    held_horizontally: Floats

    def lump(self, loads: Sequence[Load], field: str, warnings: list[str]) -> Floats:
        """(n, 3) kN."""
        context = replace(self.context, warnings=warnings)
        at_points = self._point_loads(context, loads, field)
        distributed = np.zeros_like(at_points) + self._overall_pressure(context, loads)
        for number, load in enumerate(loads):
            distributed += self._local_load(context, load, f"{field}[{number}]")
        if distributed[:, :2].any():
            distributed[:, :2] = self._off_free_edges(context, distributed[:, :2])
        return at_points + distributed

    def shares_on(self, polygons: Floats, load: Load) -> Floats:
        """In proportion to how much of a load's region or curve is on each. The polygons tile the plan."""
        context = replace(self.context, warnings=[])
        tree = shapely.STRtree(shapely.polygons(polygons))
        if load.region:
            patch = _patch(context, self.nodes, context.to_plan(load.region), "loads")
            under = np.intersect1d(tree.query(patch), np.flatnonzero(shapely.area(tree.geometries)))
            return np.bincount(under, shapely.area(tree.geometries[under] & patch), len(polygons))
        line = shapely.line_merge(_line(context, self.nodes, context.to_plan(load.curve or []), "loads"))
        count = int(np.ceil(_SAMPLES * line.length * np.sqrt(len(polygons) / self.nodes.region.area)))
        points = shapely.line_interpolate_point(line, (np.arange(count) + 0.5) / count, normalized=True)
        # The nearest, since a line on a curved edge lies outside the polygons' straight sides.
        return np.bincount(tree.nearest(points), np.ones(count), len(polygons))

    def _off_free_edges(self, context: PlanContext, horizontal: Floats) -> Floats:
        moved, given = handed_inward(self.nodes, self.triangles, self.held_horizontally, horizontal)
        if given.any():
            context.warnings.append(
                f"{given.sum():.3g} kN of the horizontal load pushes outward on a straight free edge, as at "
                f"{context.place(self.nodes.xy[given.argmax()])}. No vault in compression can hold that, "
                "so it was handed to the nodes behind the edge. Tie the edge back to them."
            )
        return moved

    def _point_loads(self, context: PlanContext, loads: Sequence[Load], field: str) -> Floats:
        lumped = np.zeros((len(self.nodes.xy), 3))
        if numbers := [number for number, load in enumerate(loads) if load.point]:
            points = context.to_plan([load.point for load in loads if load.point])
            forces = [as_vector(load.force) for load in loads if load.force is not None]
            np.add.at(lumped, nodes_at(context, self.nodes, points, field, numbers), forces)
        return lumped

    def _overall_pressure(self, context: PlanContext, loads: Sequence[Load]) -> Floats | float:
        region = self.nodes.region
        overall = [
            as_vector(load.pressure) for load in loads if load.pressure is not None and not load.region
        ]
        if not overall:
            return 0.0
        if region.is_empty:
            context.warnings.append("The plan has no area, so a pressure puts no load on it.")
            return 0.0
        pressure = np.sum(overall, axis=0)
        pressure[np.abs(pressure) <= CANCELLED * np.abs(overall).max(axis=0)] = 0
        shares = self.cells.shares_of_plan(region, self.triangles)
        return np.outer(shares, pressure) * region.area * context.frame.metres**2

    def _local_load(self, context: PlanContext, load: Load, key: str) -> Floats | float:
        """A pressure over a region, or a line load."""
        metres = context.frame.metres
        if load.pressure is not None and load.region:
            patch = _patch(context, self.nodes, context.to_plan(load.region), key)
            if not patch.is_empty:
                shares = self.cells.shares_of_area(patch)
                return np.outer(shares, as_vector(load.pressure)) * patch.area * metres**2
        elif load.force_per_length is not None and load.curve:
            line = _line(context, self.nodes, context.to_plan(load.curve), key)
            if line.length > RIBBON:
                shares = self.cells.shares_of_line(line)
                return np.outer(shares, as_vector(load.force_per_length)) * line.length * metres
        return 0.0


def check_loads(context: PlanContext, nodes: Nodes, loads: Floats) -> None:
    """Refuses loads that leave no vault to find."""
    shell = weight_of(context.problem)
    weight = 0.0
    if shell and shell.thickness:
        weight = (
            shell.unit_weight
            * shell.thickness
            / context.frame.size
            * nodes.shape.area
            * context.frame.metres**3
        )
    total = np.abs(loads).sum() + weight
    if total == 0:
        raise context.refusal(
            "loads",
            "there is no load on the plan: each is zero, cancels another, or lies off it. "
            "A pressure or a shell needs a plan with an area.",
        )
    if (upward := loads[:, 2].sum() - weight) > CANCELLED * total:
        raise context.refusal(
            "loads",
            f"they add up to {upward:.4g} kN upward, and a vault in compression carries a downward load. "
            "By the sign convention, one positive number acts downward, and in [fx, fy, fz] z points up.",
        )


def as_vector(force: float | list[float]) -> list[float]:
    if isinstance(force, list):
        return force
    return [0.0, 0.0, -force]


def _patch(context: PlanContext, nodes: Nodes, outline: Floats, key: str) -> shapely.Geometry:
    drawn = polygon_of(context, outline, f"{key}.region")
    patch = areas_of(drawn & nodes.region, ON_LINE)
    if patch.is_empty:
        context.warnings.append(f"{key} covers none of the plan and was left out.")
    return patch


def _line(context: PlanContext, nodes: Nodes, points: Floats, key: str) -> shapely.Geometry:
    """The part of a line load that is on the plan, or runs along its edge within the tolerance."""
    drawn = shapely.linestrings(points)
    if drawn.length <= RIBBON:
        context.warnings.append(f"{key} has no length in plan and was left out.")
        return drawn
    # A stretch that is drawn twice counts once.
    if not drawn.is_simple:
        drawn = shapely.line_merge(shapely.union_all(drawn))
    shapely.prepare(nodes.extent)
    if nodes.extent.covers(drawn) or (near := nodes.extent.buffer(context.tolerance)).covers(drawn):
        return drawn
    exactly = nodes.extent.buffer(ON_LINE)
    beside = shapely.get_parts(shapely.line_merge((drawn & near) - exactly))
    line = shapely.union_all([drawn & exactly, *beside[shapely.length(beside) > 50 * context.tolerance]])
    if line.length <= RIBBON:
        context.warnings.append(f"{key} lies off the plan and was left out.")
    else:
        context.warnings.append(
            f"{context.length(drawn.length - line.length)} of {key} is off the plan and was left out."
        )
    return line
