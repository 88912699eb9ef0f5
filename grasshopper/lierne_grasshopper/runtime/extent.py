"""How large a drawing is."""

from collections.abc import Sequence


def plan_extent(places: Sequence[Sequence[float]]) -> tuple[float, float, float]:
    """The middle of the bounding box in plan, and its longer side."""
    xs = [at[0] for at in places]
    ys = [at[1] for at in places]
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2, max(max(xs) - min(xs), max(ys) - min(ys))
