"""Opens a .3dm so that damaged bytes can neither stop this process nor go unnoticed."""

# The stubs that rhino3dm ships lag behind its code.
# mypy: disable-error-code="attr-defined"

import struct
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import rhino3dm

from lierne.errors import LierneError, invalid

SECONDS_TO_OPEN = 8.0
SECONDS_PER_MEGABYTE = 2.0

_HEADER = 32
_HOLDS_NO_BYTES = 0x80000000
_END_OF_FILE = 0x00007FFF
_OBJECT_TABLE = 0x10000013
_OBJECT_RECORD = 0x20008070


def open_model(data: bytes) -> Any:
    """The file as a `rhino3dm.File3dm`."""
    expected = _count_objects(data)
    seconds = SECONDS_TO_OPEN + SECONDS_PER_MEGABYTE * len(data) / 1e6
    probe = subprocess.run(
        [sys.executable, "-P", str(Path(__file__).with_name("rhino_probe.py")), str(seconds)],
        input=data,
        capture_output=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    if probe.returncode:
        raise _damaged()
    model = rhino3dm.File3dm.Decode(probe.stdout.rsplit(b"\n")[-1].decode())
    # openNURBS drops the objects that it cannot read, and says nothing.
    if model is None or len(model.Objects) < expected:
        raise _damaged()
    return model


def _count_objects(data: bytes) -> int:
    version = data[24:_HEADER].strip()
    if not version.isdigit():
        raise _damaged()
    chunk_head = struct.Struct("<IQ" if int(version) >= 50 else "<II")

    def chunks(start: int, end: int) -> Iterator[tuple[int, int, int]]:
        while start + chunk_head.size <= end:
            code, length = chunk_head.unpack_from(data, start)
            body = start + chunk_head.size
            start = body if code & _HOLDS_NO_BYTES else body + length
            if start > end:
                raise _damaged()
            yield code, body, start

    count = 0
    for code, start, end in chunks(_HEADER, len(data)):
        if code == _OBJECT_TABLE:
            count = sum(code == _OBJECT_RECORD for code, _, _ in chunks(start, end))
        elif code == _END_OF_FILE:
            return count
    raise _damaged()


def _damaged() -> LierneError:
    return invalid(
        None,
        "The Rhino file cannot be read: it is damaged, cut short, or from a version of Rhino that "
        "is too old or too new. Open it in Rhino, and save it again as a Rhino 8 file.",
    )
