"""Loads, as a problem and each of its load cases take them."""

from __future__ import annotations

from numbers import Real
from typing import Any

from compas_lierne.geometry import coordinates, polyline


def given(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


class Loaded:
    __slots__ = ()
    _keys: dict[str, Any]

    def add_pressure(self, pressure: Any, region: Any = None) -> None:
        """kN/m² on the plan, or inside `region`. A number acts downward; a vector is in world axes."""
        self._add("loads", pressure=_force(pressure, "pressure"), region=_outline(region))

    def add_point_load(self, point: Any, force: Any) -> None:
        """kN. A number acts downward; a vector is in world axes."""
        self._add("loads", point=coordinates(point, "point"), force=_force(force, "force"))

    def add_line_load(self, curve: Any, force_per_length: Any) -> None:
        """kN/m of plan length. A number acts downward; a vector is in world axes."""
        force = _force(force_per_length, "force_per_length")
        self._add("loads", curve=polyline(curve, "curve"), force_per_length=force)

    def _add(self, key: str, **record: Any) -> dict[str, Any]:
        self._keys.setdefault(key, []).append(given(record))
        return self._keys[key][-1]


class Case(Loaded):
    """One of a problem's load cases. Loads added to it replace all the problem's but self-weight."""

    __slots__ = ("_keys",)  # so that setting `case.worst_half` is an error, and not ignored

    def __init__(self, keys: dict[str, Any]) -> None:
        self._keys = keys

    def add_normal_pressure(self, pressure: float, region: Any = None) -> None:
        """kN/m² square to the surface, on all of it or over `region`. Suction is negative."""
        self._add("loads", normal_pressure=pressure, region=_outline(region))


def _outline(region: Any) -> list[list[float]] | None:
    return None if region is None else polyline(region, "region")


def _force(force: Any, field: str) -> float | list[float]:
    if isinstance(force, Real):
        return float(force)
    return coordinates(force, field, "one number, which acts downward, or a Vector")
