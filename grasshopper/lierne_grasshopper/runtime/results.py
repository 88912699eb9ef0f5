"""What several components read from a result. One from an older solver lacks some keys."""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any, Optional

from lierne_grasshopper.runtime.figures import figure_text

NOT_CHECKED = "Buckling, creep and supports that move are not checked."
OWN_LOADS = "the vault's own loads"
# Of the whole load: an uplift that is only rounding.
NO_UPLIFT = 1e-6


def is_shell(result: dict[str, Any]) -> bool:
    """Its members then lie in the surface, and a straight line between their ends would be wrong."""
    return result.get("thrusts") is not None


def worst_ties(result: dict[str, Any]) -> Optional[dict[str, Any]]:
    return (result.get("envelope") or result).get("ties")


def worst_footings(result: dict[str, Any]) -> list[dict[str, Any]]:
    if result.get("envelope"):
        return result["envelope"]["footings"]
    return [{**foot, "least_vertical": foot["vertical"]} for foot in result.get("footings", [])]


def governing_case(foot: dict[str, Any], key: str) -> str:
    return foot.get(f"{key}_case") or OWN_LOADS


def force_text(force: float) -> str:
    """To the newton at most, so that rounding reads as 0."""
    return f"{figure_text(round(force, 3) or 0)} kN"


def uplift_in(result: dict[str, Any]) -> list[str]:
    feet = worst_footings(result)
    noticeable = NO_UPLIFT * sum(abs(foot["vertical"]) for foot in feet)
    return [
        f"UPLIFT at footing {number}: {force_text(-foot['least_vertical'])}, "
        f"under {governing_case(foot, 'least_vertical')}"
        for number, foot in enumerate(feet)
        if foot["least_vertical"] < -noticeable
    ]


def cases_left_out(result: dict[str, Any]) -> list[str]:
    """A sentence, if the worst ties and footings do not cover every case."""
    every = [check["name"] for check in result.get("checks", [])]
    missing = result["envelope"]["missing_cases"] if result.get("envelope") else every
    return [f"The ties and footings leave out these cases: {', '.join(missing)}."] if missing else []


def envelope_rows(result: dict[str, Any]) -> Iterator[str]:
    tensions = (worst_ties(result) or {}).get("forces")
    if tensions:
        yield f"Most tension in a tie: {force_text(max(tensions))}"
    for key, noun in (("thrust", "thrust"), ("vertical", "weight")):
        foot = max(worst_footings(result), key=itemgetter(key), default=None)
        along = max((each[f"{key}_per_metre"] or 0 for each in worst_footings(result)), default=0)
        # Round a closed curve the thrust sums to 0, which would read as none.
        if foot and (round(foot[key], 3) or not along):
            yield f"Most {noun} on a footing: {force_text(foot[key])}, under {governing_case(foot, key)}"
        if along:
            yield f"Most {noun} along a curve: {force_text(along)}/m"
    yield from uplift_in(result) + cases_left_out(result)


def price_text(price: dict[str, Any]) -> str:
    """The load path is the material of ribs, but not of a shell or of webs."""
    is_material = price.get("shell_volume_before") is None
    changes = [f"{price['extra_material']:+.2%} {'material' if is_material else 'load path'}"]
    for key, unit in (("shell_volume", "m³"), ("tie_volume", "m³"), ("thrust", "kN")):
        before, after = (round(price.get(f"{key}_{when}") or 0, 4) for when in ("before", "after"))
        if before or after:
            changes.append(f"{key.replace('_', ' ')} {figure_text(before)} to {figure_text(after)} {unit}")
    return f"Price of {price['control']}: {', '.join(changes)}"
