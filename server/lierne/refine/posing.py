"""A brief as a model with its terms, and the convex optimum as a first point on it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lierne.arrays import Floats
from lierne.brief.limits import LinearLimits
from lierne.brief.scaling import ScaledProblem, symmetric_triangles
from lierne.form.heights import fill_heights
from lierne.geometry import distinct_pairs
from lierne.geometry.delaunay import with_both_diagonals
from lierne.optimize.adding import Optimum
from lierne.optimize.backend import Iterate
from lierne.optimize.draping.offered import offered_to_a_design
from lierne.optimize.free_edges import without_idle_members
from lierne.optimize.symmetry import part, with_symmetry
from lierne.refine import starts
from lierne.refine.model import Model, Point, Term
from lierne.refine.rounds import Refinement
from lierne.refine.settings import TUNING
from lierne.refine.terms.bending import Bending
from lierne.refine.terms.eccentricity import Eccentricity
from lierne.refine.terms.fairing import Fairing
from lierne.refine.terms.limits import HeightLimits
from lierne.refine.terms.weight import MembersWeight, SlopeWeight


def terms_of(scaled: ScaledProblem, fair: Floats | None, load_path: float) -> Iterator[Term]:
    """`load_path` is about the vault's."""
    plan = scaled.plan
    xy = scaled.ground.xy
    if scaled.members_weight:
        yield MembersWeight(scaled.members_weight)
    if scaled.has_shell:
        yield SlopeWeight(scaled.shell)
    if scaled.surface:
        yield bending_of(scaled, TUNING.least_bending * load_path)
    elif len(plan.triangles) and (scaled.has_shell or scaled.is_shaped):
        charge = TUNING.eccentricity_under_limits if scaled.is_shaped else TUNING.eccentricity_with_webs
        yield Eccentricity(xy, with_both_diagonals(plan.xy, plan.triangles)[0], charge)
    if len(plan.triangles) and fair is not None:
        yield Fairing(xy, plan.triangles, fair, TUNING.bending_stiffness * load_path)


def bending_of(scaled: ScaledProblem, stiffness: float) -> Bending:
    return Bending(
        scaled.ground.xy, symmetric_triangles(scaled.plan), scaled.ground.held_vertically, stiffness
    )


def first_point(
    scaled: ScaledProblem, optimum: Optimum, refinement: Refinement, thrust_weight: float, fair: Floats | None
) -> Point:
    """The convex optimum with its lift scaled to the limits, which leaves every member's slack as it was."""
    ground = replace(scaled.ground, base=0 * scaled.ground.base, thrust_weight=thrust_weight)
    # On a few members of the caller's own, a lopsided vault may be far lighter than a symmetric one.
    if scaled.plan.full and refinement.uses_symmetry:
        ground = with_symmetry(ground, *scaled.marks())
    convex = part(ground, _on_the_surface(scaled, optimum) if scaled.surface else optimum.point)
    lift = convex.motion[:, 2]
    base = _unloaded_heights(scaled, optimum)
    if ground.orbits is not None:
        base = ground.orbits.mean(base[:, None])[:, 0]
    limits = scaled.height_limits() if thrust_weight > 1 else scaled.limits()
    scale = _scale(optimum, limits, base, np.sqrt(thrust_weight), scaled.members_weight)
    heights = base + scale * lift
    multipliers = convex.motion * [thrust_weight, thrust_weight, scale + thrust_weight / scale]
    state = np.column_stack([multipliers, heights])
    thrust = convex.thrust * (1 if ground.pushed else (1 + scaled.shell.weights(heights).sum()) / scale)

    terms = list(terms_of(scaled, fair, float(thrust @ convex.bars.path_per_thrust(heights))))
    if scaled.rise or scaled.drawn_limits:
        # The flatter a vault, the more its height is worth.
        worth = optimum.network.cost * (scale + 1 / scale) / 4 / (scale * np.abs(lift).max() + 1e-9)
        barrier = TUNING.limits_barrier if scaled.surface else 1.0
        terms.append(HeightLimits(limits, TUNING.penalty * max(1.0, worth), barrier=barrier))
    return starts.pushed(
        Model.of(ground, convex.bars.strut_ends, terms, scaled.surface), state, thrust, {}, TUNING.cold_push
    )


def _on_the_surface(scaled: ScaledProblem, optimum: Optimum) -> Iterate:
    """The convex optimum on a shell's members. Those that it lacks have no thrust."""
    assert scaled.surface
    ground = scaled.ground
    network = optimum.network
    members = ground.members
    if ground.full:
        members = distinct_pairs(np.vstack([network.bars.ends, offered_to_a_design(ground, scaled.surface)]))
    members, _ = without_idle_members(replace(ground, members=members))
    thrust = network.thrusts_in(members)
    return replace(optimum.point, bars=ground.bars_and_ties(members), thrust=thrust, slack=0 * thrust)


def _unloaded_heights(scaled: ScaledProblem, optimum: Optimum) -> Floats:
    ground = scaled.ground
    heights = ground.base
    if scaled.plane is None:
        known = optimum.network.used | ground.held_vertically
        heights = fill_heights(ground.xy, scaled.plan.triangles, optimum.network.unloaded_heights, known)
    return np.where(ground.held_vertically, ground.levels, heights)


def _scale(
    optimum: Optimum, limits: LinearLimits, base: Floats, natural: float, members_weight: float
) -> float:
    """A few tight places are left to the steps; a general ceiling is met from the start."""
    room = np.sort(limits.scales(base, optimum.point.motion[:, 2]).clip(min=0))
    fits = room[len(room) // 50] if len(room) > 0.5 * optimum.network.used.sum() else np.inf
    # Any flatter, and the members would weigh more than they carry.
    return float(min(natural, max(0.95 * fits, 0.003 * natural, members_weight * optimum.network.cost)))
