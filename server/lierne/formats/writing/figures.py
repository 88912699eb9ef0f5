"""A result's figures in words, the same in the summary and in the picture."""

import math
from typing import NamedTuple

from lierne.result import Result, ShellQuantities, Solid, TieForces
from lierne.units import METRES_PER_UNIT, fine_units


class Body(NamedTuple):
    """What gets built when that is not the members."""

    name: str
    quantities: ShellQuantities | Solid


def is_shell(result: Result) -> bool:
    """Its members then lie in the surface. Ribs with webs have `result.shell` too."""
    return result.thrusts is not None


def ties_to_build(result: Result) -> TieForces | None:
    """The envelope's, unless the result was saved without one."""
    return result.envelope.ties if result.envelope and result.envelope.ties else result.ties


def bodies(result: Result) -> list[Body]:
    """A shell's solid only repeats it."""
    given = {"shell": result.shell, "solid": None if is_shell(result) else result.solid}
    return [Body(name, quantities) for name, quantities in given.items() if quantities is not None]


def body_of(result: Result) -> Body | None:
    """The one whose volume is the headline, and whose thickness the load cases are set against."""
    return next(iter(bodies(result)), None)


def rounded(value: float, digits: int = 4) -> str:
    """`digits` significant figures, but every figure before the point: 12,346 and 0.8900."""
    if value == 0:
        return "0"
    power = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    if -5 <= power < 12:
        return f"{value:,.{max(digits - 1 - power, 0)}f}"
    return f"{value:.{digits - 1}e}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def gap_percent(gap: float | None) -> str:
    """Rounded up to two figures, since a gap is a promise."""
    if gap is None:
        return "-"
    percent = max(100 * gap, 1e-4)
    step = 10.0 ** (math.floor(math.log10(percent)) - 1)
    return f"{math.ceil(percent / step - 1e-9) * step:,.10g}%"


def weighed(mass: float | None, carbon: float | None) -> str:
    """As in "7.22 t, 867 kgCO₂e", leaving out what is not known."""
    return ", ".join(
        f"{rounded(amount / 1000, 3)} t{of}" if abs(amount) >= 1000 else f"{rounded(amount, 3)} kg{of}"
        for amount, of in ((mass, ""), (carbon, "CO₂e"))
        if amount is not None
    )


def with_weight(words: str, of: Result | ShellQuantities | Solid | TieForces) -> str:
    return words if of.mass is None else f"{words}, {weighed(of.mass, of.carbon)}"


def body_text(body: Body, units: str) -> str:
    quantities = body.quantities
    return with_weight(
        f"{rounded(quantities.volume)} m³ at {quantities.thickness:g} {units} thick", quantities
    )


def strongest_tie(ties: TieForces, units: str) -> str:
    """As in "212 kN on 707 mm²"."""
    fine = fine_units(units)
    area = max(ties.areas) / METRES_PER_UNIT[fine] ** 2
    return f"{rounded(max(ties.forces), 3)} kN on {rounded(area, 3)} {fine}²"


def optimality(result: Result) -> str:
    """What is proven. The load path is the material of ribs, but not of a shell or of webs."""
    least = "load path" if result.shell else "material"
    unproven = f"how near it is to the least {least} is not proven"
    if is_shell(result):
        return f"A shell: its forces lie inside it; {unproven}"
    if result.status == "optimal":
        return f"Optimal: within {gap_percent(result.gap)} of the least {least} for these nodes"
    known = "Feasible: it is in balance, in pure compression"
    if result.locally_optimal:
        known = f"Locally optimal: no small change saves {least}"
        rises = [price.rise_before for price in result.prices if price.control == "rise"]
        if any(before and before < 0.998 * result.rise for before in rises):
            known += ", short of a peak at the crown"
    if result.gap is None:
        return f"{known}; {unproven}"
    saving = gap_percent(result.gap / (1 + result.gap))
    return f"{known}, and nothing on these nodes can save more than {saving}"
