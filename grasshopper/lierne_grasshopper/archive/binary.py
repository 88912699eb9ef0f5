"""The binary form: one chunk, little-endian, in a raw deflate stream."""

import struct
import zlib
from io import BytesIO
from typing import Any
from uuid import UUID

from lierne_grasshopper.archive.tree import RECORDS, SCALARS, Chunk, Item, Kind

RAW_DEFLATE = -15


def write_binary(root: Chunk) -> bytes:
    deflater = zlib.compressobj(9, wbits=RAW_DEFLATE)
    return deflater.compress(_pack_chunk(root)) + deflater.flush()


def read_binary(data: bytes) -> Chunk:
    return _read_chunk(BytesIO(zlib.decompress(data, wbits=RAW_DEFLATE)))


def _pack_chunk(chunk: Chunk) -> bytes:
    head = _pack_text(chunk.name) + struct.pack("<3i", chunk.index, len(chunk.items), len(chunk.chunks))
    return b"".join([head, *map(_pack_item, chunk.items), *map(_pack_chunk, chunk.chunks)])


def _read_chunk(stream: BytesIO) -> Chunk:
    name = _read_text(stream)
    index, item_count, chunk_count = _unpack(stream, "3i")
    items = [_read_item(stream) for _ in range(item_count)]
    return Chunk(name, items, [_read_chunk(stream) for _ in range(chunk_count)], index)


def _pack_item(item: Item) -> bytes:
    return _pack_text(item.name) + struct.pack("<2i", item.index, item.kind) + _pack(item.kind, item.value)


def _read_item(stream: BytesIO) -> Item:
    name = _read_text(stream)
    index, code = _unpack(stream, "2i")
    return Item(name, Kind(code), _read(stream, Kind(code)), index)


def _pack(kind: Kind, value: Any) -> bytes:
    if kind in SCALARS:
        return struct.pack("<" + SCALARS[kind], value)
    if kind in RECORDS:
        code, names = RECORDS[kind]
        return struct.pack("<" + code * len(names), *value)
    if kind is Kind.GUID:
        return value.bytes_le
    if kind is Kind.STRING:
        return _pack_text(value)
    return struct.pack("<i", len(value)) + value


def _read(stream: BytesIO, kind: Kind) -> Any:
    if kind in SCALARS:
        return _unpack(stream, SCALARS[kind])[0]
    if kind in RECORDS:
        code, names = RECORDS[kind]
        return _unpack(stream, code * len(names))
    if kind is Kind.GUID:
        return UUID(bytes_le=stream.read(16))
    if kind is Kind.STRING:
        return _read_text(stream)
    return stream.read(_unpack(stream, "i")[0])


def _pack_text(text: str) -> bytes:
    """The length goes first, seven bits a byte, with the top bit set while more follow."""
    encoded = text.encode("utf-8")
    prefix = bytearray()
    length = len(encoded)
    while length >= 0x80:
        prefix.append(length & 0x7F | 0x80)
        length >>= 7
    return bytes([*prefix, length]) + encoded


def _read_text(stream: BytesIO) -> str:
    length = shift = 0
    while True:
        (byte,) = _unpack(stream, "B")
        length |= (byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            return stream.read(length).decode("utf-8")


def _unpack(stream: BytesIO, codes: str) -> tuple[Any, ...]:
    return struct.unpack("<" + codes, stream.read(struct.calcsize("<" + codes)))
