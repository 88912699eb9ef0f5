"""Rhino's encoded curves as polylines.

This runs in a worker process: openNURBS can loop for ever on a damaged curve, where Python cannot stop it.
"""

import faulthandler
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lierne.errors import invalid

Polyline = list[list[float]]

SECONDS_PER_CURVE = 3


def polylines_of(encoded: dict[str, list[Any]]) -> dict[str, list[Polyline]]:
    """The curves of each input."""
    return {name: [_polyline(name, curve) for curve in curves] for name, curves in encoded.items()}


def _polyline(name: str, encoded: Any) -> Polyline:
    import rhino3dm

    from lierne.formats.reading.parsers.rhino_curves import polyline_of

    with _exit_after(SECONDS_PER_CURVE):
        try:
            versions = {key: int(encoded[key]) for key in ("version", "archive3dm", "opennurbs")}
            archive = {**versions, "data": encoded["data"]}
            curve = rhino3dm.CommonObject.Decode(archive)  # type: ignore[attr-defined]
        except (KeyError, TypeError, ValueError, OverflowError, RuntimeError, MemoryError):
            curve = None
        if not isinstance(curve, rhino3dm.Curve) or not curve.IsValid:
            raise invalid(name, f"{name}: this is not a valid Rhino curve. Find it with SelBadObjects.")
    return polyline_of(curve)


@contextmanager
def _exit_after(seconds: float) -> Iterator[None]:
    with Path(os.devnull).open("wb") as nowhere:
        faulthandler.dump_traceback_later(seconds, file=nowhere, exit=True)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()
