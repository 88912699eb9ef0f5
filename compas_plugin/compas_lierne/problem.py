"""A problem, built from COMPAS geometry."""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from difflib import get_close_matches
from numbers import Real
from typing import Any

from compas.geometry import Curve, Polygon

from compas_lierne.errors import invalid
from compas_lierne.geometry import coordinates, layout_of, polyline
from compas_lierne.saved import VERSION, Saved


class Setting:
    """An attribute that is one key of the problem. None leaves it to the service."""

    def __init__(self, field: str) -> None:
        self.group, _, self.key = field.rpartition(".")

    def __get__(self, problem: Problem | None, owner: type) -> Any:
        if problem is None:
            return self
        if self.group:
            return (problem._keys.get(self.group) or {}).get(self.key)
        return problem._keys.get(self.key)

    def __set__(self, problem: Problem, value: Any) -> None:
        if self.group:
            group = _given({**(problem._keys.get(self.group) or {}), self.key: value})
            problem._keys = _given({**problem._keys, self.group: group or None})
        else:
            problem._keys = _given({**problem._keys, self.key: value})


class Problem(Saved):
    """A plan, its supports and its loads. Each setting below is a keyword, and an attribute to change later.

    `boundary` and each of `holes` is a polygon, a closed curve or a list of points. `pattern` gives your own
    nodes in place of a grid: a mesh, a graph, lines or points. The service checks the values.
    """

    units = Setting("units")
    tolerance = Setting("tolerance")
    corner_angle = Setting("corner_angle")
    stress = Setting("stress")
    grid = Setting("layout.grid")
    divisions = Setting("layout.divisions")
    spacing = Setting("layout.spacing")
    angle = Setting("layout.angle")
    connectivity = Setting("layout.connectivity")
    planar = Setting("layout.planar")
    simplify = Setting("layout.simplify")
    rise = Setting("rise")
    unit_weight = Setting("self_weight.unit_weight")
    shell_thickness = Setting("self_weight.thickness")
    weigh_members = Setting("self_weight.members")
    solid_thickness = Setting("solid.thickness")
    density = Setting("material.density")
    carbon_factor = Setting("material.carbon_factor")
    gap_tolerance = Setting("solver.tolerance")
    time_limit = Setting("solver.time_limit")
    backend = Setting("solver.backend")

    def __init__(
        self,
        boundary: Any = None,
        holes: Iterable[Any] | None = None,
        *,
        pattern: Any = None,
        name: str | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(name=name)
        if holes is None:
            holes = []
        elif isinstance(holes, (Curve, Polygon)):
            holes = [holes]
        self._keys: dict[str, Any] = _given(
            {
                "version": VERSION,
                "boundary": None if boundary is None else polyline(boundary, "boundary"),
                "holes": [polyline(hole, f"holes[{index}]") for index, hole in enumerate(holes)] or None,
                "layout": None if pattern is None else _given(layout_of(pattern)),
            }
        )
        for setting, value in settings.items():
            setattr(self, setting, value)

    def __setattr__(self, name: str, value: Any) -> None:
        """Refuses a misspelt setting, which would otherwise be ignored in silence."""
        if type(self) is Problem and not name.startswith("_") and name != "name" and name not in _SETTINGS:
            near = get_close_matches(name, _SETTINGS, n=1)
            hint = f'Did you mean "{near[0]}"?' if near else f"The settings are {', '.join(_SETTINGS)}."
            raise invalid(name, f"there is no such setting. {_GIVEN_OTHERWISE.get(name, hint)}")
        super().__setattr__(name, value)

    @property
    def __data__(self) -> dict[str, Any]:
        """The problem as the service and `lierne solve` take it."""
        return deepcopy(self._keys)

    @classmethod
    def __from_data__(cls, data: dict[str, Any]) -> Problem:
        cls._check(data)
        problem = cls()
        problem._keys.update(deepcopy(data))
        return problem

    def add_point_support(self, point: Any, type: str | None = None) -> None:
        """A "pin" (the default) or a "roller". The point's z is its level."""
        self._add("supports", point=coordinates(point, "point"), type=type)

    def add_curve_support(self, curve: Any, type: str | None = None) -> None:
        """A "pin" (the default), "roller" or "symmetry" along a curve, or all round a polygon."""
        self._add("supports", curve=polyline(curve, "curve"), type=type)

    def add_pressure(self, pressure: Any, region: Any = None) -> None:
        """kN/m² on the plan, or inside `region`. A number acts downward; a vector is in world axes."""
        outline = None if region is None else polyline(region, "region")
        self._add("loads", pressure=_force(pressure, "pressure"), region=outline)

    def add_point_load(self, point: Any, force: Any) -> None:
        """kN. A number acts downward; a vector is in world axes."""
        self._add("loads", point=coordinates(point, "point"), force=_force(force, "force"))

    def add_line_load(self, curve: Any, force_per_length: Any) -> None:
        """kN/m of plan length. A number acts downward; a vector is in world axes."""
        force = _force(force_per_length, "force_per_length")
        self._add("loads", curve=polyline(curve, "curve"), force_per_length=force)

    def _add(self, key: str, **record: Any) -> None:
        self._keys.setdefault(key, []).append(_given(record))


_SETTINGS = [name for name, member in vars(Problem).items() if isinstance(member, Setting)]
_GIVEN_OTHERWISE = {
    "supports": "Call add_point_support or add_curve_support for each.",
    "loads": "Call add_pressure, add_point_load or add_line_load for each.",
    "pressure": "Call add_pressure.",
    "self_weight": "Set unit_weight, and for a shell shell_thickness too.",
    "mesh": "Give it as Problem(pattern=...).",
    **dict.fromkeys(("boundary", "holes", "pattern"), "For another plan, make another Problem."),
}


def _given(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


def _force(force: Any, field: str) -> float | list[float]:
    if isinstance(force, Real):
        return float(force)
    return coordinates(force, field, "one number, which acts downward, or a Vector")
