"""DXF, as text or binary, of any release."""

import logging
import struct
from collections.abc import Iterable
from typing import Any

import ezdxf
import numpy as np
from ezdxf.document import Drawing as Document

from lierne.errors import invalid
from lierne.formats.reading.drawing import Drawing, Placement
from lierne.formats.reading.layers import LayerRoles
from lierne.formats.reading.parsers.dxf_clips import clip_of
from lierne.formats.reading.parsers.dxf_document import open_document
from lierne.formats.reading.parsers.dxf_entities import GEOMETRY, add_entity
from lierne.formats.reading.parsers.exported import layer_by_kind
from lierne.formats.reading.text import printable

# By $INSUNITS. 21 to 24 are the US survey units, two parts in a million longer than the plain ones.
_METRES = {
    **{1: 0.0254, 2: 0.3048, 3: 1609.344, 8: 2.54e-8, 9: 2.54e-5, 10: 0.9144},
    **{4: 1e-3, 5: 0.01, 6: 1, 7: 1e3, 11: 1e-10, 12: 1e-9, 13: 1e-6, 14: 0.1, 15: 10, 16: 100},
    **{21: 0.3048, 22: 0.0254, 23: 0.9144, 24: 1609.344},
}

# ezdxf trusts a file's structure, so damage surfaces as any of these.
_DAMAGE = (
    ezdxf.DXFError,
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    RuntimeError,
    StopIteration,
    TypeError,
    ValueError,
    struct.error,
)

# Without a handler, Python prints ezdxf's remarks on parts of the file that we never read.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def read_dxf(data: bytes, roles: LayerRoles) -> Drawing:
    """Model space, with its blocks."""
    try:
        repairs: list[str] = []
        document = open_document(data, repairs)
        with np.errstate(all="ignore"):  # the drawing refuses what is not finite
            drawing = _Blocks(document, roles).drawing_of(document.modelspace())
        drawing.warnings += repairs
        pages = [layout for layout in document.layouts if layout.is_any_paperspace]
        drawing.has_drawn_pages = any(entity.dxftype() in GEOMETRY for page in pages for entity in page)
        # ezdxf gives a file that has no header a default one, in metres.
        if b"$INSUNITS" in data.replace(b"\0", b""):
            drawing.metres = _METRES.get(document.units)
    except _DAMAGE as error:
        detail = f" ({printable(str(error).strip(' .'), 120)})" if isinstance(error, ezdxf.DXFError) else ""
        raise invalid(
            None, f"The DXF is damaged or cut short{detail}. Open it in a CAD program and save it again."
        ) from None
    return drawing


class _Blocks:
    """Reads each block once, however often it is inserted."""

    def __init__(self, document: Document, roles: LayerRoles) -> None:
        self._roles = roles
        self._names = {layer.dxf.name.lower(): layer.dxf.name for layer in document.layers}
        self._off = {layer.dxf.name for layer in document.layers if layer.is_off()}
        self._frozen = {layer.dxf.name for layer in document.layers if layer.is_frozen()}
        self._read: dict[str, Drawing] = {}

    def drawing_of(self, entities: Iterable[Any], in_block: bool = False) -> Drawing:
        drawing = Drawing(self._roles)
        for entity in entities:
            if not isinstance(entity, ezdxf.entities.DXFGraphic):
                drawing.unread[printable(entity.dxftype())] += 1
            elif entity.dxftype() in GEOMETRY or entity.dxftype().endswith("SURFACE"):
                self._add(drawing, entity, in_block)
        return drawing

    def _add(self, drawing: Drawing, entity: Any, in_block: bool) -> None:
        saved = self._names.get(entity.dxf.layer.lower(), entity.dxf.layer)
        layer = ezdxf.decode_dxf_unicode(saved)
        # In a block, layer 0 stands for the layer that the block is inserted on.
        inherits = in_block and layer == "0"
        is_shown = inherits or self._roles.is_given(layer)
        is_off = saved in self._off and not is_shown
        if self._roles.of(layer) == "ignore" and not inherits:
            drawing.ignored[layer] += 1
        elif entity.dxf.invisible or (saved in self._frozen and not is_shown):
            drawing.hidden[layer] += 1
        elif entity.dxftype() == "INSERT":
            self._insert(drawing, entity, layer, is_off)
        elif is_off:
            drawing.hidden[layer] += 1
        elif entity.dxftype() == "POINT" and entity.has_xdata("LIERNE"):
            figures = dict(str(tag.value).partition("=")[::2] for tag in entity.get_xdata("LIERNE"))
            add_entity(drawing, entity, layer_by_kind(drawing, layer, figures))
        else:
            add_entity(drawing, entity, layer)

    def _insert(self, drawing: Drawing, insert: Any, layer: str, is_off: bool) -> None:
        block = insert.block()
        if is_off:
            drawing.hidden[layer] += 1
        if block is None or block.block_record.is_xref:
            if not is_off:
                drawing.unread["external reference"] += 1
            return
        if block.name not in self._read:
            self._read[block.name] = Drawing(self._roles)  # what a block that contains itself finds there
            self._read[block.name] = self.drawing_of(block, in_block=True)
        contents = self._read[block.name]
        drawing.check_room(contents, insert.mcount)
        clip = clip_of(insert)
        copies = insert.multi_insert() if insert.mcount > 1 else [insert]
        for copy in copies:
            matrix = np.array(list(copy.matrix44().rows()))
            drawing.insert(contents, Placement(matrix[:3, :3], matrix[3, :3], layer, is_off, clip))
            if not is_off:
                drawing.add("insertion", copy.ocs().to_wcs(copy.dxf.insert).xyz, layer)
