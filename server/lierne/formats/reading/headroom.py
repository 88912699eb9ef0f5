"""Headroom as it is typed in a flag or a query: `2.4@5,0` over a point, `2.4@4,0:6,0` along a line."""

import math
from typing import Any

from lierne.errors import invalid
from lierne.formats.reading.advice import Advice, Mention


def with_headroom(draft: dict[str, Any], typed: list[str]) -> dict[str, Any]:
    limits = draft.get("heights") or []
    if not isinstance(limits, list):
        return draft
    return {**draft, "heights": [*limits, *map(_limit, typed)]}


def _limit(text: str) -> dict[str, Any]:
    level, _, place = text.partition("@")
    try:
        (at_least,) = _numbers(level, count=1)
        points = [_numbers(point, count=2) for point in place.split(":")]
    except ValueError:
        advice = Advice(
            f"{text!a} is not a level and a place. Give ",
            Mention("headroom", "2.4@5,0"),
            " for the point (5, 0), or ",
            Mention("headroom", "2.4@4,0:6,0"),
            " for a line.",
        )
        raise invalid("headroom", advice) from None
    if len(points) == 1:
        return {"at_least": at_least, "point": points[0]}
    return {"at_least": at_least, "curve": points}


def _numbers(text: str, count: int) -> list[float]:
    numbers = [float(part) for part in text.split(",")]
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        raise ValueError(text)
    return numbers
