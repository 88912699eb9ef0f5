"""An AutoCAD 2010 drawing, with each entity's figures as extended data."""

import io
from collections.abc import Mapping

from ezdxf import zoom
from ezdxf.document import Drawing
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.enums import InsertUnits
from ezdxf.filemanagement import new

from lierne.formats.writing.vault_geometry import VaultGeometry, colour_of
from lierne.result import Mesh, Result

APPLICATION = "LIERNE"
_UNITS = {
    "m": InsertUnits.Meters,
    "cm": InsertUnits.Centimeters,
    "mm": InsertUnits.Millimeters,
    "ft": InsertUnits.Feet,
    "in": InsertUnits.Inches,
}
_TEXT_CODE = 1000
_CIRCLE_WITH_CROSS = 34


def new_drawing(units: str) -> Drawing:
    return new("R2010", units=_UNITS[units])


def encoded(drawing: Drawing) -> bytes:
    text = io.StringIO()
    drawing.write(text)
    return drawing.encode(text.getvalue())


def render(result: Result) -> bytes:
    vault = VaultGeometry(result)
    drawing = new_drawing(result.units)
    drawing.appids.add(APPLICATION)
    drawing.header["$PDMODE"] = _CIRCLE_WITH_CROSS
    drawing.header["$PDSIZE"] = vault.size / 100
    space = drawing.modelspace()

    def put(
        entity: DXFGraphic, layer: str, figures: Mapping[str, object], rgb: tuple[int, int, int] | None = None
    ) -> None:
        if layer not in drawing.layers:
            drawing.layers.add(layer).rgb = colour_of(layer)
        entity.dxf.layer = layer
        if figures:
            entity.set_xdata(APPLICATION, [(_TEXT_CODE, f"{key}={value}") for key, value in figures.items()])
        if rgb is not None:
            entity.rgb = rgb

    def put_mesh(layer: str, mesh: Mesh, figures: Mapping[str, object]) -> None:
        entity = space.add_mesh()
        with entity.edit_data() as data:
            data.vertices, data.faces = mesh.vertices, mesh.faces  # type: ignore[assignment]
        put(entity, layer, figures)

    for layer, mesh in vault.meshes():
        put_mesh(layer, mesh, vault.shell_figures())
    for block in vault.blocks():
        put_mesh(*block)
    for points in vault.thrust_lines:
        put(space.add_polyline3d(points.tolist(), dxfattribs={"layer": "Thrust lines"}), "Thrust lines", {})
    for line, figures, colour in zip(vault.lines, vault.member_figures(), vault.colours, strict=True):
        put(space.add_line(*line.tolist()), "Members", figures, colour)
    for member in vault.frame_members():
        line = vault.nodes[list(member.ends)]
        put(space.add_line(*line.tolist()), member.layer, member.figures, member.colour)
    for points, figures in vault.ribs():
        put(space.add_polyline3d(points.tolist(), dxfattribs={"layer": "Ribs"}), "Ribs", figures)
    for line, tie in zip(vault.nodes[vault.ties], vault.tie_figures(), strict=True):
        put(space.add_line(*line.tolist()), "Ties", tie)
    for node, carried in zip(vault.supported, vault.support_figures(), strict=True):
        put(space.add_point(vault.nodes[node].tolist()), "Supports", carried)
    for arrow, carried in vault.reaction_arrows():
        put(space.add_line(*arrow.tolist()), "Reactions", carried)
    for edge, figures, colour in zip(
        vault.placed_diagram, vault.diagram_figures(), vault.colours, strict=False
    ):
        put(space.add_line(*edge.tolist()), "Force diagram", figures, colour)
    for layer, words, place in vault.scale_notes():
        put(space.add_text(words, height=vault.size / 50).set_placement(place.tolist()), layer, {})
    margin = vault.size / 3
    zoom.window(space, (vault.low[:2] - margin).tolist(), (vault.high[:2] + margin).tolist())
    return encoded(drawing)
