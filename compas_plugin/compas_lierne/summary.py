"""A vault's cases, quantities, envelope and prices in words."""

from __future__ import annotations

from collections.abc import Iterator
from operator import itemgetter
from typing import Any

# Of the whole load: an uplift that is only rounding.
_NO_UPLIFT = 1e-6


def case_line(check: dict[str, Any], units: str) -> str:
    required = check["required_thickness"]
    findings = [check["verdict"].replace("_", " ")] if check["verdict"] else []
    if required is not None:
        findings.append(f"needs {required:.6g} {units}" if required else "needs no thickness")
    return f"Case {check['name']!r}: {', '.join(findings)}. {check['note'] or ''}".rstrip()


def body_line(name: str, built: dict[str, Any], units: str) -> str:
    thickness = f"{built['thickness']:.6g} {units} thick, " if "thickness" in built else ""
    mass = "" if built.get("mass") is None else f", {built['mass']:.0f} kg"
    return f"{name}: {thickness}{built['volume']:.4g} m3{mass}"


def envelope_lines(envelope: dict[str, Any]) -> Iterator[str]:
    if envelope["ties"] and envelope["ties"]["forces"]:
        yield f"Most tension in a tie: {max(envelope['ties']['forces']):.1f} kN"
    footings = envelope["footings"]
    for key, noun in (("thrust", "thrust"), ("vertical", "weight")):
        footing = max(footings, key=itemgetter(key))
        along = max(each[f"{key}_per_metre"] or 0 for each in footings)
        # Round a closed curve the thrust sums to 0, which would read as none.
        if round(footing[key], 3) or not along:
            yield f"Most {noun} on a footing: {footing[key]:.1f} kN, under {_governing(footing, key)}"
        if along:
            yield f"Most {noun} along a curve: {along:.1f} kN/m"
    lifted = min(footings, key=itemgetter("least_vertical"))
    if lifted["least_vertical"] < -_NO_UPLIFT * sum(abs(each["vertical"]) for each in footings):
        yield f"UPLIFT: {-lifted['least_vertical']:.3g} kN, under {_governing(lifted, 'least_vertical')}"
    if missing := ", ".join(map(repr, envelope["missing_cases"])):
        yield f"These leave out {missing}, for which no network was found"


def price_line(price: dict[str, Any]) -> str:
    """The load path is the material of ribs, but not of a shell or of webs."""
    is_material = price.get("shell_volume_before") is None
    changes = [f"{price['extra_material']:+.2%} {'material' if is_material else 'load path'}"]
    for key, unit in (("shell_volume", "m3"), ("tie_volume", "m3"), ("thrust", "kN")):
        before, after = (round(price.get(f"{key}_{when}") or 0, 4) for when in ("before", "after"))
        if before or after:
            changes.append(f"{key.replace('_', ' ')} {before:.5g} to {after:.5g} {unit}")
    return f"{price['control']}: {', '.join(changes)}"


def _governing(footing: dict[str, Any], key: str) -> str:
    case = footing[f"{key}_case"]
    return "the problem's loads" if case is None else repr(case)
