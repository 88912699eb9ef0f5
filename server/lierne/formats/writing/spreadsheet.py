"""A CSV schedule: one table, with a row for each member and then one for each support."""

import math

from lierne.formats.writing.tables import csv_text
from lierne.formats.writing.vault_geometry import VaultGeometry
from lierne.result import Result


def render(result: Result) -> bytes:
    vault = VaultGeometry(result)

    def place(node: int, prefix: str = "") -> dict[str, float]:
        coordinates = zip("xyz", result.nodes[node], strict=True)
        return {f"{prefix}node": node} | {f"{prefix}{axis}_{result.units}": at for axis, at in coordinates}

    rows: list[dict[str, object]] = [
        {
            "type": "member",
            "member": figures["member"],
            **place(start),
            **place(end, "end_"),
            f"length_{result.units}": math.dist(result.nodes[start], result.nodes[end]),
            **figures,
        }
        for (start, end), figures in zip(result.members, vault.member_figures(), strict=True)
    ]
    rows += [
        {**place(support.node), **figures}
        for support, figures in zip(result.supports, vault.support_figures(), strict=True)
    ]
    return csv_text(rows[0] | rows[-1], rows).encode()
