"""A planar network as a compas_tna form diagram."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from compas.datastructures import Graph, Mesh
from compas.itertools import pairwise

from compas_lierne.errors import LierneError, invalid
from compas_lierne.network import LOAD, REACTION

if TYPE_CHECKING:
    from compas_tna.diagrams import FormDiagram


def form_diagram(graph: Graph, surface: Mesh | None) -> FormDiagram:
    """Vertices keep their keys. Edges that only close a face between two supports have `_is_edge` false."""
    if surface is not None and _has_crossings(graph, surface):
        raise invalid("layout.planar", "members of this vault cross in plan. Solve it with planar=True.")
    form = _empty_form()
    faces = [face for walk in _walks(graph) for face in _faces_along(walk, graph)]
    for node in sorted({node for face in faces for node in face}):
        form.add_vertex(node, _vertex_attributes(graph, node))
    for face in faces:
        form.add_face(face, _is_loaded=_is_roofed(face, graph, surface))
    for edge in form.edges():
        member = edge if graph.has_edge(edge) else edge[::-1]
        if graph.has_edge(member):
            form.edge_attributes(edge, ["q", "_f"], graph.edge_attributes(member, ["force_density", "force"]))
        else:
            form.edge_attribute(edge, "_is_edge", False)
    return form


def _has_crossings(graph: Graph, surface: Mesh) -> bool:
    """The surface's edges cannot cross, so of two members that do, one is not among them."""
    at = {node: complex(*graph.node_attributes(node, "xy")) for node in graph.nodes()}
    lines = {(start, end): (at[start], at[end]) for start, end in graph.edges()}
    astray = [line for (start, end), line in lines.items() if end not in surface.halfedge[start]]
    return any(_parts(line, other) and _parts(other, line) for line in astray for other in lines.values())


def _parts(line: tuple[complex, complex], other: tuple[complex, complex]) -> bool:
    """Whether the ends of `other` are on opposite sides of `line`."""
    start, end = line
    sides = [((point - start) / (end - start)).imag for point in other]
    return min(sides) < -1e-9 and max(sides) > 1e-9


def _empty_form() -> FormDiagram:
    try:
        from compas_tna.diagrams import FormDiagram
    except ImportError as error:
        message = (
            "A form diagram needs compas_tna. Run `pip install compas_tna`; in Rhino, add `# r: compas_tna`."
        )
        raise LierneError("not_installed", message) from error
    return FormDiagram()


def _vertex_attributes(graph: Graph, node: int) -> dict[str, float]:
    attributes = graph.node_attributes(node)
    return {
        **{name: attributes[name] for name in ("x", "y", "z", "is_support")},
        # The loads already hold any self-weight. As a default, this would be lost on saving.
        "t": 0.0,
        # compas_tna has compression positive by solving the hanging net, so its forces point the other way.
        **{name: -attributes[name] for name in LOAD},
        **{f"_{name}": -attributes[name] for name in REACTION},
    }


def _walks(graph: Graph) -> Iterator[list[int]]:
    """The closed walk around each region that the members cut the plan into, with the region on its left."""
    following = {}
    for node in graph.nodes():
        x, y = graph.node_attributes(node, "xy")
        bearings = {
            other: math.atan2(graph.node[other]["y"] - y, graph.node[other]["x"] - x)
            for other in graph.neighbors(node)
        }
        around = sorted(bearings, key=bearings.__getitem__)
        following.update({(other, node): around[place - 1] for place, other in enumerate(around)})
    for start, end in list(following):
        walk = []
        while (start, end) in following:
            walk.append(start)
            start, end = end, following.pop((start, end))
        if walk:
            yield walk


def _faces_along(walk: list[int], graph: Graph) -> list[list[int]]:
    """An enclosed region is one face; an open one is a face from each support to the next."""
    if len(set(walk)) == len(walk) and _encloses(walk, graph):
        return [walk]
    stops = [place for place, node in enumerate(walk) if graph.node_attribute(node, "is_support")] or [0]
    twice = walk + walk
    runs = [twice[first : last + 1] for first, last in pairwise([*stops, stops[0] + len(walk)])]
    return [run for run in runs if len(set(run)) > 2]


def _encloses(face: list[int], graph: Graph) -> bool:
    """Whether the face runs anticlockwise around some area of the plan."""
    corners = [complex(*graph.node_attributes(node, "xy")) for node in face]
    rays = [corner - corners[0] for corner in corners]
    twice_area = sum((first.conjugate() * second).imag for first, second in pairwise(rays))
    return twice_area > 1e-9 * max(map(abs, rays)) ** 2


def _is_roofed(face: list[int], graph: Graph, surface: Mesh | None) -> bool:
    """False for openings, and for the faces outside a free edge."""
    if surface is None or not _encloses(face, graph):
        return False
    along = [(start, end) for start, end in pairwise(face) if end in surface.halfedge[start]]
    return all(surface.halfedge[start][end] is not None for start, end in along)
