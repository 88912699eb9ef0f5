"""Rhino's curves as polylines."""

from typing import Any

import rhino3dm

from lierne.geometry.curves import sample_curve


def polyline_of(curve: Any) -> list[list[float]]:
    """Any rhino3dm curve as [x, y, z] points, kinks kept. A closed curve ends on its first point."""
    points = _open_polyline_of(curve)
    return [*points[:-1], points[0]] if curve.IsClosed else points


def coordinates(point: Any) -> list[float]:
    return [point.X, point.Y, point.Z]


def _open_polyline_of(curve: Any) -> list[list[float]]:
    if isinstance(curve, rhino3dm.LineCurve):
        return [coordinates(curve.PointAtStart), coordinates(curve.PointAtEnd)]
    if isinstance(curve, rhino3dm.PolylineCurve):
        return [coordinates(curve.Point(index)) for index in range(curve.PointCount)]
    if isinstance(curve, rhino3dm.PolyCurve):
        pieces = [polyline_of(curve.SegmentCurve(index)) for index in range(curve.SegmentCount)]
        return [point for piece in pieces for point in piece[:-1]] + [coordinates(curve.PointAtEnd)]
    nurbs = curve.ToNurbsCurve()
    start = nurbs.Domain.T0
    end = nurbs.Domain.T1
    knots = sorted({start, end, *(knot for knot in nurbs.Knots.ToList() if start < knot < end)})
    if nurbs.Degree == 1:
        return [coordinates(nurbs.PointAt(knot)) for knot in knots]
    return sample_curve(lambda parameter: coordinates(nurbs.PointAt(parameter)), knots)
