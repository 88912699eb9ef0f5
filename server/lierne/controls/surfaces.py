"""Which triangles a vault's surface has: the plan's, creased along the members."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.controls.scaling import ScaledProblem
from lierne.controls.self_weight import slope_area
from lierne.form.surface import surface_triangles
from lierne.geometry import NO_PAIRS, sides
from lierne.geometry.faces import Faces
from lierne.optimize.graph import touched
from lierne.optimize.refine.shell import Shell

# The slope that a crease may add. A shell has to carry the weight of each, and a net is its members.
_SHELL_FOLD = 0.1
_NET_FOLD = 0.3
_PLANAR_FOLD = 0.6
# Of the plan's size: a miss that a crease may cause, for the refinement to take out.
_SLIGHT_MISS = 1e-3


def surface_on(
    scaled: ScaledProblem, members: Indices, thrusts: Floats, heights: Floats | None, kept: Indices = NO_PAIRS
) -> Indices:
    """Given `heights`, the surface stays fair, and passes by the members that lie far from it."""
    if heights is not None:
        known = touched(len(heights), members) | scaled.ground.held_vertically
        heights = np.where(known, heights, np.nan)
    if scaled.has_shell or scaled.is_shaped:
        fold = _SHELL_FOLD
    else:
        fold = _PLANAR_FOLD if scaled.planar else _NET_FOLD
    return surface_triangles(
        scaled.ground.xy, scaled.triangles, np.vstack([scaled.creases, kept]), members, thrusts, heights, fold
    )


def surface_within_limits(
    scaled: ScaledProblem, members: Indices, thrusts: Floats, heights: Floats
) -> Indices:
    """The same for `heights` that keep the limits on the plan's triangles, with no crease that breaks one."""
    xy = scaled.ground.xy
    kept = NO_PAIRS
    for _ in range(3):
        surface = surface_on(scaled, members, thrusts, heights, kept)
        limits = scaled.height_limits(surface)
        places = limits.places(xy)[limits.shortfalls(heights) > _SLIGHT_MISS]
        if not len(places):
            break
        kept = np.vstack([kept, sides(scaled.triangles[Faces(xy[scaled.triangles]).all_under(places).face])])
    return surface


def shell_as_heavy_as(scaled: ScaledProblem, surface: Indices, heights: Floats) -> Shell:
    """The shell is shared out on fixed, even triangles, but weighs just what the `surface` does."""
    shell = scaled.shell
    on_own_triangles = shell.weights(heights).sum()
    if not on_own_triangles > 0:
        return shell
    per_area = shell.flat_weights.sum() / scaled.plan_area
    return shell.times(per_area * slope_area(scaled.ground.xy, heights, surface) / on_own_triangles)
