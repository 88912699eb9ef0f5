"""What the command says about a problem and about its result."""

from collections.abc import Iterable, Iterator
from textwrap import wrap

from lierne.cli.console import printable
from lierne.cli.footings import footing_tables
from lierne.formats.writing.blocks import ASSUMED, block_findings, count_text, friction_text, worst_loading
from lierne.formats.writing.checks import (
    NOT_CHECKED,
    case_text,
    envelope_scope,
    finding,
    lead,
    title,
    worst_first,
)
from lierne.formats.writing.figures import (
    bodies,
    body_of,
    body_text,
    counted,
    is_shell,
    optimality,
    rounded,
    strongest_tie,
    ties_to_build,
    with_weight,
)
from lierne.formats.writing.gridshell import FIRST_SIZING, frame_findings, frame_sizes
from lierne.formats.writing.headlines import peak_thrusts, safety_factor, standing, thickness_text
from lierne.problem import Problem
from lierne.result import Check, Price, Result, TieForces
from lierne.result_gridshell import Gridshell

_NOTE_WIDTH = 96
_NEGLIGIBLE = 1e-5
_IGNORES_BUCKLING = "The members' volume ignores buckling. Only a gridshell is sized for it: see --gridshell."
_CONTROLS = {
    "heights": "Keeping to the height limits",
    "rise": "The chosen rise",
    "smooth": "Smoothing",
    "simplify": "Simplifying",
    "planar": "Having no crossings",
}


def describe(problem: Problem) -> str:
    """In one line, enough to see whether a drawing was understood."""
    layout = problem.layout
    given = layout.mesh.vertices if layout.mesh else layout.nodes
    points = problem.boundary or given or []
    width, depth = (max(p[axis] for p in points) - min(p[axis] for p in points) for axis in (0, 1))
    parts = [f"{rounded(width, 3)} × {rounded(depth, 3)} {problem.units}"]
    counts = {
        "hole": len(problem.holes),
        "given node": len(given or []),
        "point support": sum(support.point is not None for support in problem.supports),
        "support curve": sum(support.curve is not None for support in problem.supports),
        "load": len(problem.loads),
        "height limit": len(problem.heights),
        "tie line": len(problem.ties.curves or []) if problem.ties else 0,
        "load case": len(problem.cases),
    }
    return ", ".join(parts + [counted(count, noun) for noun, count in counts.items() if count])


def summary(result: Result) -> str:
    """Whether it stands comes first, then what is built and what it rests on, and last how it was found."""
    if result.gridshell:
        built = [_table(_of_a_gridshell(result.gridshell, result))]
        after = [[f"{FIRST_SIZING}."]]
    else:
        built = [_table(_quantities(result))]
        prices = [line for price in result.prices for line in _price(price, result)]
        after = [_not_checked(result), [f"{optimality(result)}.", *_table(_search(result))], prices]
    sections = [*_verdicts(result), *built, *footing_tables(result), *after]
    return "".join("\n".join(lines) + "\n\n" for lines in sections if lines).removesuffix("\n")


def _table(figures: Iterable[tuple[str, str]]) -> list[str]:
    rows = list(figures)
    width = max(len(name) for name, _ in rows)
    return [f"  {name:<{width}}  {value}" for name, value in rows]


def _verdicts(result: Result) -> list[list[str]]:
    """The worst first."""
    lines = [line for check in worst_first(result.checks) for line in _case(check, result)]
    if sentence := standing(result).sentence:
        lines.insert(0, f"{sentence}.")
    judged = [[*lines[:1], *(f"  {line}" for line in lines[1:])], _blocks(result)]
    if result.blocks and worst_loading(result.blocks).verdict != "stands":
        judged.reverse()
    return judged


def _not_checked(result: Result) -> list[str]:
    lines = [f"{NOT_CHECKED}."] if result.shell or result.checks else []
    return lines if result.shell else [*lines, _IGNORES_BUCKLING]


def _of_a_gridshell(frame: Gridshell, result: Result) -> Iterator[tuple[str, str]]:
    """The network's volume, proof and prices are left out: it only gave the shape."""
    yield from frame_sizes(frame, result.units)
    yield "Thrust", _thrust(result)
    if ties := ties_to_build(result):
        counted_above = "; the mass above includes them" if ties.members else ""
        yield "Ties", _ties(ties, result) + counted_above
    yield "Rise", f"{rounded(result.rise)} {result.units}"
    yield from frame_findings(frame, result.units)
    yield from ((body.name.capitalize(), body_text(body, result.units)) for body in bodies(result))
    if result.stats.grid:
        yield "Grid", result.stats.grid


def _case(check: Check, result: Result) -> list[str]:
    sentences = [lead(check), finding(title(check), check, result)]
    note = [f"  {line}" for line in _wrapped(check.note or "")]
    return [" ".join(f"{sentence}." for sentence in sentences if sentence), *note]


def _blocks(result: Result) -> list[str]:
    if not result.blocks:
        return []
    worst, *others = block_findings(result.blocks)
    return [
        f"{worst}.",
        *(f"  {line}." for line in others),
        *(f"  {line}" for line in _wrapped(f"{ASSUMED}.")),
    ]


def _wrapped(words: str) -> list[str]:
    return wrap(printable(words), _NOTE_WIDTH)


def _quantities(result: Result) -> Iterator[tuple[str, str]]:
    if thickness := thickness_text(result):
        factor = safety_factor(result)
        yield "Thickness", f"{thickness}, a geometric safety factor of {factor:g}" if factor else thickness
    headline = body_of(result)
    if headline:
        yield (
            headline.name.capitalize(),
            with_weight(f"{rounded(headline.quantities.volume)} m³", headline.quantities),
        )
    else:
        yield "Volume", with_weight(f"{rounded(result.volume)} m³ of members", result)
    yield from ((body.name.capitalize(), body_text(body, result.units)) for body in bodies(result)[1:])
    yield "Thrust", _thrust(result)
    if ties := ties_to_build(result):
        yield "Ties", _ties(ties, result)
    yield "Rise", f"{rounded(result.rise)} {result.units}"
    if result.shell and result.shell.stress is not None:
        stress = rounded(result.shell.stress, 3)
        yield "Stress", f"up to {stress} MPa under the problem's loads, away from bearings"
    if result.blocks:
        yield "Blocks", count_text(result.blocks)
        yield "Friction", friction_text(result.blocks)


def _thrust(result: Result) -> str:
    peaks = [f"{peak} ({case_text(peak.case)})" if peak.case else str(peak) for peak in peak_thrusts(result)]
    most = f"up to {' and '.join(peaks)}" if peaks else "none on the supports"
    return f"{most} {envelope_scope(result)}".rstrip()


def _ties(ties: TieForces, result: Result) -> str:
    if not ties.members:
        return "none is needed"
    strongest = (
        f"{len(ties.members):,}, up to {strongest_tie(ties, result.units)} {envelope_scope(result)}".rstrip()
    )
    return with_weight(f"{strongest}; {rounded(ties.volume)} m³", ties)


def _search(result: Result) -> Iterator[tuple[str, str]]:
    yield "Load", f"{rounded(-sum(load[2] for load in result.loads))} kN downward"
    bound = f" (lower bound {rounded(result.lower_bound, 6)})" if result.gap is not None else ""
    yield "Load path", f"{rounded(result.load_path, 6)} kN·m{bound}"
    if is_shell(result):
        yield "Nodes", f"{len(result.nodes):,}"
    else:
        strongest = f"{rounded(max(result.forces))} kN"
        yield "Members", f"{len(result.members):,} on {counted(len(result.nodes), 'node')}, up to {strongest}"
        if body_of(result):
            yield "Network", with_weight(f"{rounded(result.volume)} m³ as members alone", result)
    stats = result.stats
    if stats.grid:
        yield "Grid", stats.grid
    search = f"{counted(stats.rounds, 'round')} over {counted(stats.potential_members, 'possible member')}"
    yield "Search", f"{search}, {stats.seconds:.1f} s ({stats.backend})"


def _price(price: Price, result: Result) -> list[str]:
    """Load path is the material of ribs, but not of a shell or webs."""
    percent = round(100 * price.extra_material, 2)
    cost = "no more"
    if percent > 0:
        cost = f"{percent:,.10g}% more"
    elif percent < 0:
        cost = f"{-percent:,.10g}% less"
    members = f"{counted(price.members_after, 'member')} instead of {price.members_before:,}"
    has_other_members = price.members_after != price.members_before and not is_shell(result)
    change = f", with {members}" if has_other_members else ""
    takes = (
        f"  {_CONTROLS[price.control]} takes {cost} {'load path' if result.shell else 'material'}{change}."
    )
    changes = "; ".join(_changes(price))
    return [takes, f"    {changes[:1].upper()}{changes[1:]}."] if changes else [takes]


def _changes(price: Price) -> Iterator[str]:
    for name, before, after, unit in (
        ("shell", price.shell_volume_before, price.shell_volume_after, "m³"),
        ("ties", price.tie_volume_before, price.tie_volume_after, "m³"),
        ("total thrust", price.thrust_before, price.thrust_after, "kN"),
    ):
        # What rollers leave of the thrust is only rounding.
        if before is not None and after is not None and max(before, after) > _NEGLIGIBLE:
            old, new = rounded(before, 3), rounded(after, 3)
            if old != new:
                yield f"{name} from {old} to {new} {unit}"
