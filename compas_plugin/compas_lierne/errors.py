"""The one exception that compas_lierne raises."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from compas.geometry import Point


class LierneError(Exception):
    """A refusal. `code` is its kind, `field` the input to blame, and `points` are where it happens."""

    def __init__(
        self, code: str, message: str, field: str | None = None, points: Iterable[Sequence[float]] = ()
    ) -> None:
        self.points = [Point(*point) for point in points]
        super().__init__(code, message, field, self.points)
        self.code = code
        self.message = message
        self.field = field

    def __str__(self) -> str:
        return self.message


def invalid(field: str | None, message: str) -> LierneError:
    return LierneError("invalid_problem", f"{field}: {message}" if field else message, field)
