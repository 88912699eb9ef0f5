"""Wavefront OBJ, z up: an object for each part of the vault."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from lierne import __version__
from lierne.formats.writing.vault_geometry import VaultGeometry
from lierne.result import Result


def render(result: Result) -> bytes:
    vault = VaultGeometry(result)
    lines = [f"# Lierne {__version__}", f"# units: {result.units}", *_vertices(vault.nodes.tolist())]
    written = len(vault.nodes)

    def add(name: str, kind: str, points: Sequence[Sequence[float]], rows: Iterable[Sequence[int]]) -> None:
        """An object on vertices of its own."""
        nonlocal written
        lines.extend(_vertices(points) + _part(name, kind, rows, written))
        written += len(points)

    if vault.surface is not None:
        lines += _part("surface", "f", vault.surface.faces, 0)
    if len(vault.members):
        lines += _part("members", "l", result.members, 0)
    if result.solid is not None:
        add("solid", "f", result.solid.vertices, result.solid.faces)
    if vault.thrust_lines:
        numbers = count()
        runs = [[next(numbers) for _ in line] for line in vault.thrust_lines]
        add("thrust_lines", "l", [point for line in vault.thrust_lines for point in line.tolist()], runs)
    if ends := vault.placed_diagram.reshape(-1, 3).tolist():
        lines += [f"# {words}" for layer, words, _ in vault.scale_notes() if layer == "Force diagram"]
        add("force_diagram", "l", ends, [(start, start + 1) for start in range(0, len(ends), 2)])
    for _, mesh, figures in vault.blocks():
        add(str(figures["name"]), "f", mesh.vertices, mesh.faces)
    for member, solid in zip(vault.frame_members(), vault.frame_solids, strict=True):
        name = f"{member.layer} {member.figures['mark']} {member.figures['member']}".replace(" ", "_")
        add(name, "f", solid.vertices, solid.faces)
    if vault.rib_nodes:
        lines += _part("ribs", "l", vault.rib_nodes, 0)
    if len(vault.ties):
        lines += _part("ties", "l", vault.ties.tolist(), 0)
        lines += map(_comment, vault.tie_figures())
    return "\n".join([*lines, ""]).encode()


def _comment(figures: Mapping[str, object]) -> str:
    """OBJ has no other place for an element's figures."""
    return "# " + " ".join(f"{key}={value}" for key, value in figures.items())


def _vertices(points: Iterable[Sequence[float]]) -> list[str]:
    return [f"v {x!r} {y!r} {z!r}" for x, y, z in points]


def _part(name: str, keyword: str, rows: Iterable[Sequence[int]], offset: int) -> list[str]:
    return [f"o {name}", *(f"{keyword} {' '.join(str(index + offset + 1) for index in row)}" for row in rows)]
