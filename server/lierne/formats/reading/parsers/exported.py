"""A vault that Lierne exported has all its supports on one layer, and each one's kind among its figures."""

from collections.abc import Mapping

from lierne.formats.reading.drawing import Drawing

_NO_SYMMETRY_LINES = (
    "This is a solved vault, which does not keep its symmetry lines. Draw them on a layer called Symmetry, "
    "or give the problem that it came from."
)


def layer_by_kind(drawing: Drawing, layer: str, figures: Mapping[str, str]) -> str:
    """The sublayer that a point with these `figures` belongs on, unless the user has given `layer` a role."""
    kind = figures.get("type")
    if "thrust_kN" not in figures or kind not in ("roller", "symmetry") or drawing.roles.is_given(layer):
        return layer
    if kind == "symmetry" and _NO_SYMMETRY_LINES not in drawing.warnings:
        drawing.warnings.append(_NO_SYMMETRY_LINES)
    return f"{layer}::{kind}"
