"""A result as the component's outputs."""

from collections.abc import Callable, Sequence
from typing import Any

from lierne.formats.writing.checks import finding, title, worst_first
from lierne.result import Check, Mesh, Result, Triple
from lierne.service.hops.parameters import OUTPUTS
from lierne.service.hops.protocol import json_item, number_item, xyz


def trees_of(result: Result, path: str) -> list[dict[str, Any]]:
    """Every output, empty or not: Hops rebuilds the component when their number changes."""
    values = _values(result)
    return [
        {"ParamName": name, "InnerTree": {path: [_ITEMS[kind](value) for value in values[name]]}}
        for name, kind in OUTPUTS.items()
    ]


def _values(result: Result) -> dict[str, Sequence[Any]]:
    ties = result.ties
    checks = worst_first(result.checks)
    governing = [check for check in checks[:1] if check.thickness is not None]
    diagram_lines = []
    if diagram := result.force_diagram:
        diagram_lines = [[diagram.vertices[end] for end in edge] for edge in diagram.edges]
    return {
        "Mesh": [result.mesh] if result.mesh else [],
        "Members": [(result.nodes[start], result.nodes[end]) for start, end in result.members],
        "Forces": result.forces,
        "LoadPath": [result.load_path],
        "Volume": [result.volume],
        "Areas": result.areas,
        "Height": [result.rise],
        "Supports": [result.nodes[support.node] for support in result.supports],
        "Reactions": [result.reactions[support.node] for support in result.supports],
        "Thrusts": [support.thrust for support in result.supports],
        "ForceDiagram": diagram_lines,
        "Solid": [result.solid] if result.solid else [],
        "Status": [result.status],
        "Gap": [] if result.gap is None else [result.gap],
        "Prices": [
            f"{price.control}: {price.extra_material:+.2%} material, "
            f"{price.members_after} members in place of {price.members_before}"
            for price in result.prices
        ],
        "Ribs": [[result.nodes[node] for node in rib] for rib in result.ribs],
        "Ties": [(result.nodes[start], result.nodes[end]) for start, end in ties.members] if ties else [],
        "TieForces": ties.forces if ties else [],
        "TieAreas": ties.areas if ties else [],
        "Footings": [footing.point for footing in result.footings],
        "FootingReactions": [footing.reaction for footing in result.footings],
        "Checks": [_verdict(check, result) for check in checks],
        "ThicknessNeeded": [check.thickness for check in governing],
        "CheckMembers": [[check.nodes[end] for end in ends] for check in governing for ends in check.members],
        "CheckForces": [force for check in governing for force in check.forces],
    }


def _verdict(check: Check, result: Result) -> str:
    return f"{finding(title(check), check, result)}. {check.note or ''}".rstrip()


def _curve_item(points: list[Triple]) -> dict[str, str]:
    from lierne.service.encoded.encoding import rhino_polyline

    return json_item("Rhino.Geometry.Curve", rhino_polyline(points).Encode())


def _mesh_item(mesh: Mesh) -> dict[str, str]:
    from lierne.formats.writing.rhino import rhino_mesh

    return json_item("Rhino.Geometry.Mesh", rhino_mesh(mesh).Encode())


_ITEMS: dict[str, Callable[[Any], dict[str, str]]] = {
    "Mesh": _mesh_item,
    "Curve": _curve_item,
    "Line": lambda ends: json_item("Rhino.Geometry.Line", {"From": xyz(ends[0]), "To": xyz(ends[1])}),
    "Point": lambda point: json_item("Rhino.Geometry.Point3d", xyz(point)),
    "Vector": lambda vector: json_item("Rhino.Geometry.Vector3d", xyz(vector)),
    "Number": number_item,
    "Text": lambda text: json_item("System.String", text),
}
