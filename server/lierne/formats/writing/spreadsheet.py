"""A CSV schedule: one table, with a row for each member, then each tie, then each support."""

import math
from collections.abc import Sequence

from lierne.formats.writing.tables import csv_text
from lierne.formats.writing.vault_geometry import VaultGeometry
from lierne.result import Result


def render(result: Result) -> bytes:
    vault = VaultGeometry(result)

    def place(node: int, prefix: str = "") -> dict[str, float]:
        coordinates = zip("xyz", result.nodes[node], strict=True)
        return {f"{prefix}node": node} | {f"{prefix}{axis}_{result.units}": at for axis, at in coordinates}

    def bar(kind: str, ends: Sequence[int], figures: dict[str, float]) -> dict[str, object]:
        start, end = ends
        return {
            "type": kind,
            kind: figures[kind],
            **place(start),
            **place(end, "end_"),
            f"length_{result.units}": math.dist(result.nodes[start], result.nodes[end]),
            **figures,
        }

    members = [bar("member", *each) for each in zip(result.members, vault.member_figures(), strict=True)]
    ties = [bar("tie", *each) for each in zip(vault.ties.tolist(), vault.tie_figures(), strict=True)]
    supports: list[dict[str, object]] = [
        {**place(support.node), **figures}
        for support, figures in zip(result.supports, vault.support_figures(), strict=True)
    ]
    # The ties' own column comes last, so that the others keep their places.
    columns = dict.fromkeys(column for row in (*members[:1], *supports[:1], *ties[:1]) for column in row)
    return csv_text(columns, [*members, *ties, *supports]).encode()
