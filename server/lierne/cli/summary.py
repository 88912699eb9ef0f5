"""What the command says about a problem and about its result."""

from collections.abc import Iterator

from lierne.cli.console import point_text
from lierne.formats.writing.figures import counted, rounded, solid_text, verdict, weighed
from lierne.formats.writing.tables import aligned
from lierne.problem import Problem
from lierne.result import Price, Result

MOST_SUPPORTS = 12
_CONTROLS = {
    "heights": "Keeping to the height limits",
    "rise": "The chosen rise",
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
    }
    return ", ".join(parts + [counted(count, noun) for noun, count in counts.items() if count])


def summary(result: Result) -> str:
    figures = [f"  {name:<11}{value}" for name, value in _figures(result)]
    sections = [[f"{verdict(result)}."], figures, list(map(_price, result.prices)), _support_table(result)]
    return "".join("\n".join(lines) + "\n\n" for lines in sections if lines).removesuffix("\n")


def _figures(result: Result) -> Iterator[tuple[str, str]]:
    yield "Volume", f"{rounded(result.volume)} m³ of members"
    if result.mass is not None:
        yield "Mass", weighed(result.mass, result.carbon)
    if result.solid is not None:
        yield "Solid", solid_text(result.solid, result.units)
    yield "Rise", f"{rounded(result.rise)} {result.units}"
    yield "Load", f"{rounded(-sum(load[2] for load in result.loads))} kN downward"
    bound = f" (lower bound {rounded(result.lower_bound, 6)})" if result.gap is not None else ""
    yield "Load path", f"{rounded(result.load_path, 6)} kN·m{bound}"
    strongest = f"{rounded(max(result.forces))} kN"
    yield "Members", f"{len(result.members):,} on {counted(len(result.nodes), 'node')}, up to {strongest}"
    stats = result.stats
    if stats.grid:
        yield "Grid", stats.grid
    search = f"{counted(stats.rounds, 'round')} over {counted(stats.potential_members, 'possible member')}"
    yield "Search", f"{search}, {stats.seconds:.1f} s ({stats.backend})"


def _price(price: Price) -> str:
    percent = round(100 * price.extra_material, 2)
    cost = "no more"
    if percent > 0:
        cost = f"{percent:,.10g}% more"
    elif percent < 0:
        cost = f"{-percent:,.10g}% less"
    members = f"{counted(price.members_after, 'member')} instead of {price.members_before:,}"
    change = f", with {members}" if price.members_after != price.members_before else ""
    return f"  {_CONTROLS[price.control]} takes {cost} material{change}."


def _support_table(result: Result) -> list[str]:
    supports = result.supports
    if len(supports) > MOST_SUPPORTS:
        supports = sorted(supports, key=lambda support: -support.thrust)[:MOST_SUPPORTS]
    largest = max(max(support.thrust, abs(support.vertical)) for support in supports)
    decimals = len(rounded(largest).partition(".")[2])
    rows = [(f"Support at, {result.units}", "Type", "Thrust, kN", "Vertical, kN")]
    rows += [
        (
            point_text(round(value, 3) for value in result.nodes[support.node]),
            support.type,
            f"{support.thrust:z,.{decimals}f}",
            f"{support.vertical:z,.{decimals}f}",
        )
        for support in supports
    ]
    lines = [f"  {line}" for line in aligned(rows, words=2)]
    if rest := len(result.supports) - len(supports):
        lines.append(f"  and {rest:,} more with no greater thrust; a .csv output lists them all")
    return lines
