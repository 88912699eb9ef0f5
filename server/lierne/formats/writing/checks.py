"""The load cases in words, the same in the summary and in the picture."""

import math

from lierne.formats.writing.figures import body_of
from lierne.result import Check, Result
from lierne.units import fine_units, in_fine_units, thickness_rounded_up


def worst_first(checks: list[Check]) -> list[Check]:
    """Those for which no thickness was found, then the rest from the thickest down."""
    return sorted(checks, key=lambda check: -math.inf if check.thickness is None else -check.thickness)


def is_too_thin(check: Check) -> bool:
    return check.factor is not None and check.factor < 1


def alarm(check: Check) -> str:
    """Empty if all is well."""
    if check.thickness is None:
        return "NONE FOUND"
    if is_too_thin(check):
        return "TOO THIN"
    if check.factor and (check.surface_thickness or 0) > check.factor * check.thickness:
        return "NOT SHOWN"
    return ""


def title(check: Check) -> str:
    """As in "Snow on the west half", on one line whatever the name holds."""
    name = "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in " ".join(check.name.split()))
    name = name[:1].upper() + name[1:]
    return f"{name} on the {check.half} half" if check.half else name


def finding(name: str, check: Check, result: Result) -> str:
    """As in "Snow on the west half needs 140 mm; the shell has 120", where `name` is the case's title."""
    if check.thickness is None:
        return f"{name}: the vault is not shown to stand, nor to fall"
    needs = f"{name} needs {needed_text(check, result)}"
    body = body_of(result)
    if body is None or check.thickness == 0:
        return needs
    given = body.quantities.thickness
    if (check.surface_thickness or 0) > given:
        within = thickness_rounded_up(check.surface_thickness or 0, result.units)
        needs += f" along the members, {within:,.6g} within the surface"
    return f"{needs}; the {body.name} has {in_fine_units(given, result.units):,.6g}"


def needed_text(check: Check, result: Result) -> str:
    """Rounded up, but never past a thickness that is enough."""
    if not check.thickness:
        return "no thickness"
    shown = thickness_rounded_up(check.thickness, result.units)
    body = body_of(result)
    if body and not is_too_thin(check):
        shown = min(shown, in_fine_units(body.quantities.thickness, result.units))
    return f"{shown:,.6g} {fine_units(result.units)}"
