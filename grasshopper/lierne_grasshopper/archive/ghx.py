"""The XML form, laid out as Grasshopper lays it out."""

import struct
from base64 import b64decode, b64encode
from typing import Any
from uuid import UUID
from xml.etree.ElementTree import Comment, Element, SubElement, TreeBuilder, XMLParser, indent, tostring

from lierne_grasshopper.archive.tree import NO_INDEX, RECORDS, SCALARS, Chunk, Item, Kind

_DECLARATION = '<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n'
_BLOBS = {Kind.BYTEARRAY: "stream", Kind.DRAWING_BITMAP: "bitmap"}


def write_ghx(root: Chunk) -> bytes:
    element = _chunk_element(root, "Archive")
    indent(element)
    text = tostring(element, encoding="unicode", short_empty_elements=False)
    return (_DECLARATION + text).encode("utf-8")


def read_ghx(data: bytes) -> Chunk:
    parser = XMLParser(target=TreeBuilder(insert_comments=True))
    parser.feed(data)
    return _read_chunk(parser.close())


def _chunk_element(chunk: Chunk, tag: str = "chunk") -> Element:
    element = _named(tag, chunk.name, chunk.index)
    element.extend([Comment(text) for text in chunk.comments])
    if chunk.items:
        SubElement(element, "items", count=str(len(chunk.items))).extend(
            list(map(_item_element, chunk.items))
        )
    if chunk.chunks:
        children = list(map(_chunk_element, chunk.chunks))
        SubElement(element, "chunks", count=str(len(children))).extend(children)
    return element


def _read_chunk(element: Element) -> Chunk:
    return Chunk(
        element.attrib["name"],
        [_read_item(item) for item in element.findall("items/item")],
        [_read_chunk(chunk) for chunk in element.findall("chunks/chunk")],
        int(element.get("index", NO_INDEX)),
        [child.text or "" for child in element if not isinstance(child.tag, str)],
    )


def _item_element(item: Item) -> Element:
    element = _named("item", item.name, item.index)
    element.attrib.update(type_name=f"gh_{item.kind.name.lower()}", type_code=str(item.kind.value))
    if item.kind in RECORDS:
        code, names = RECORDS[item.kind]
        for name, number in zip(names, item.value):
            SubElement(element, name).text = _scalar_text(number, code)
    elif item.kind in _BLOBS:
        SubElement(element, _BLOBS[item.kind], length=str(len(item.value))).text = b64encode(
            item.value
        ).decode()
    elif item.kind is Kind.DRAWING_COLOR:
        SubElement(element, "ARGB").text = ";".join(map(str, item.value.to_bytes(4, "big")))
    else:
        element.text = (
            _scalar_text(item.value, SCALARS[item.kind]) if item.kind in SCALARS else str(item.value)
        )
    return element


def _read_item(element: Element) -> Item:
    kind = Kind(int(element.attrib["type_code"]))
    text = element.text or ""
    value: Any
    if kind in RECORDS:
        code, names = RECORDS[kind]
        value = tuple(_scalar(element.findtext(name, ""), code) for name in names)
    elif kind in _BLOBS:
        value = b64decode(element.findtext(_BLOBS[kind], ""))
    elif kind is Kind.DRAWING_COLOR:
        value = int.from_bytes(bytes(map(int, element.findtext("ARGB", "").split(";"))), "big")
    elif kind in SCALARS:
        value = _scalar(text, SCALARS[kind])
    else:
        value = UUID(text) if kind is Kind.GUID else text
    return Item(element.attrib["name"], kind, value, int(element.get("index", NO_INDEX)))


def _named(tag: str, name: str, index: int) -> Element:
    if index == NO_INDEX:
        return Element(tag, name=name)
    return Element(tag, name=name, index=str(index))


def _scalar_text(value: Any, code: str) -> str:
    """As .NET prints it: a float has the fewest digits that read back the same."""
    if code not in "fd":
        return str(value).lower()
    candidates = (float(f"{value:.{digits}g}") for digits in range(1, 18))
    shortest = next(near for near in candidates if struct.pack(code, near) == struct.pack(code, value))
    return repr(shortest).removesuffix(".0").upper()


def _scalar(text: str, code: str) -> Any:
    if code == "?":
        return text == "true"
    if code in "fd":
        return struct.unpack(code, struct.pack(code, float(text)))[0]
    return int(text)
