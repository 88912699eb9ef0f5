"""A result's gridshell as a COMPAS graph, and its figures in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from compas.datastructures import Graph

_FIGURES = ("pattern", "mass", "mass_per_area", "carbon", "utilisation", "buckling_factor", "deflection")
_FIRST_SIZING = "This is a first sizing, not a code check: joints, imperfections and fire are left out."


def frame_of(frame: dict[str, Any]) -> Graph:
    """The nodes that a member meets, under the vault's keys."""
    graph = Graph()
    graph.attributes.update({key: frame[key] for key in _FIGURES})
    held = {support["node"] for support in frame["supports"]}
    for node in sorted({node for ends in frame["members"] for node in ends}):
        graph.add_node(node, dict(zip("xyz", frame["nodes"][node])), is_support=node in held)
    marks = {member: cut["mark"] for cut in frame["cutting_list"] for member in cut["members"]}
    for index, (start, end) in enumerate(frame["members"]):
        graph.add_edge(
            start,
            end,
            index=index,
            section=deepcopy(frame["sections"][index]),
            utilisation=frame["utilisations"][index],
            mark=marks[index],
            is_tie=index in frame["ties"],
        )
    return graph


def frame_lines(frame: dict[str, Any], units: str) -> Iterator[str]:
    yield f"A gridshell of {frame['material']['name']}, within its limits on stress, buckling and deflection."
    for (shape, first, second), count in Counter(map(_sizes, frame["sections"])).most_common():
        yield f"{count} of {shape} {first:g} x {second:g} {units}"
    carbon = "" if frame["carbon"] is None else f", {frame['carbon']:.0f} kgCO2e"
    yield f"Mass: {frame['mass']:.0f} kg, {frame['mass_per_area']:.3g} kg/m2{carbon}"


def sizing_lines(frame: dict[str, Any], units: str) -> Iterator[str]:
    yield (
        f"Buckling factor {frame['buckling_factor']:.3g}, utilisation {frame['utilisation']:.2f}, "
        f"deflection {frame['deflection']:.3g} of {frame['allowed_deflection']:.3g} {units} allowed"
    )
    yield f"Pattern: {frame['pattern']}, {len(frame['members'])} members"
    yield _FIRST_SIZING


def _sizes(section: dict[str, Any]) -> tuple[str, float, float]:
    first, second = ("diameter", "wall") if section["shape"] == "tube" else ("width", "depth")
    return section["shape"], section[first], section[second]
