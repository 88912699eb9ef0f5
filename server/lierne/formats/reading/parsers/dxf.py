"""DXF, as text or binary, of any release."""

import io
import logging
import struct
from collections.abc import Iterable
from typing import Any

import ezdxf
import numpy as np
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.tagger import binary_tags_loader

from lierne.errors import invalid
from lierne.formats.reading.drawing import Drawing, check_size
from lierne.formats.reading.layers import role_of
from lierne.formats.reading.parsers.dxf_entities import add_entity
from lierne.formats.reading.text import decode, printable

# By $INSUNITS; 21 is the US survey foot, two parts in a million longer than a foot.
_METRES = {1: 0.0254, 2: 0.3048, 4: 1e-3, 5: 0.01, 6: 1, 7: 1e3, 10: 0.9144, 13: 1e-6, 14: 0.1, 21: 0.3048}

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


def read_dxf(data: bytes) -> Drawing:
    """Model space, with its blocks expanded."""
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            document = Document.load(binary_tags_loader(data))
        else:
            lines = (line.strip() + "\n" for line in decode(data).strip().split("\n"))
            document = ezdxf.read(io.StringIO("".join(lines)))
        with np.errstate(all="ignore"):  # the drawing refuses what is not finite
            drawing = _Blocks(document).drawing_of(document.modelspace())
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

    def __init__(self, document: Document) -> None:
        self._hidden = {
            layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()
        }
        self._read: dict[str, Drawing] = {}

    def drawing_of(self, entities: Iterable[Any], in_block: bool = False) -> Drawing:
        drawing = Drawing()
        for entity in entities:
            if not isinstance(entity, ezdxf.entities.DXFGraphic):
                drawing.unread[printable(entity.dxftype())] += 1
                continue
            layer = entity.dxf.layer
            if role_of(layer) == "annotation":
                continue
            # In a block, layer 0 stands for the layer that the block is inserted on.
            if entity.dxf.invisible or (layer.lower() in self._hidden and not (in_block and layer == "0")):
                drawing.hidden.add(layer)
            elif entity.dxftype() == "INSERT":
                self._insert(drawing, entity)
            else:
                add_entity(drawing, entity)
        return drawing

    def _insert(self, drawing: Drawing, insert: Any) -> None:
        block = insert.block()
        if block is None or block.block_record.is_xref:
            drawing.unread["external reference"] += 1
            return
        if block.name not in self._read:
            self._read[block.name] = Drawing()  # what a block that contains itself finds there
            self._read[block.name] = self.drawing_of(block, in_block=True)
        check_size(insert.mcount)
        copies = insert.multi_insert() if insert.mcount > 1 else [insert]
        for copy in copies:
            matrix = np.array(list(copy.matrix44().rows()))
            drawing.insert(self._read[block.name], matrix[:3, :3], matrix[3, :3], insert.dxf.layer)
            drawing.add("insertion", copy.ocs().to_wcs(copy.dxf.insert).xyz, insert.dxf.layer)
