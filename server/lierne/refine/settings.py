"""The refinement's tuned numbers. The plan is about one wide, and its loads add up to one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RefinementSettings:
    # Terms

    eccentricity_with_webs: float = 3.0
    """It takes about 2% more material, and four fifths of the members' distance from the surface."""
    eccentricity_under_limits: float = 10.0
    """A limit holds the surface alone, so members have more to gain by leaving it."""
    bending_stiffness: float = 2.8e-3
    """Times the load path. It spreads a change of height over about a tenth of the plan."""
    penalty: float = 30.0
    """For missing the limits by one unit: well above what height is worth to a vault of ordinary slopes."""
    penalty_growth: float = 1000.0
    """A limit that is still missed may only be costly. Any more leaves the matrix too ill-conditioned."""

    # Steps

    imbalance: float = 0.1
    """The weight in the error of imbalance, which the finish removes at next to no cost."""
    fastest_cut: float = 0.1
    """The problem is not convex, so the barrier falls to no less than this share in a step."""
    waits_at: float = 3.0
    """The barrier waits while the infeasibility is this many times the gap."""
    damping_ratio: float = 4.0
    """Each try costs a factorisation, so the damping moves in large strides."""
    most_damping: float = 5.0
    """Beyond it the thrusts hardly move."""
    saddle_damping: float = 0.01
    """Damping above this means a way downhill that matters, which a symmetric point would never take."""
    perturbation: float = 0.5
    """The share of the barrier that is then added at random, to find it."""
    most_steps: int = 300
    """Of one solve. It only bounds the time of one that creeps."""
    patience: int = 40
    """Steps without a new least error. Leaving a saddle can take thirty."""

    # Rounds of member adding

    loose: float = 0.03
    """The first round's accuracy. A well-centred point raises fewer false candidates."""
    tightening: float = 30.0
    """A round is this much more exact than the last one's worst violation, or than its error."""
    new_per_node: int = 3
    """More would fill the factor with members that later rounds do not want."""
    candidates_per_node: int = 15
    """The scan cannot see a charge along the members, so it lists more pairs for that to choose from."""
    most_rounds: int = 60
    """It only bounds the time. A brief takes about ten."""
    nearly_solved: float = 1e-2
    """Above this error, a point's multipliers say nothing of which members or limits to blame."""
    separated: float = 1e-6
    """Here the members that crease the surface can be told from the rest."""
    exact: float = 1e-8
    """Here the active members have separated from the inactive ones."""

    # A shell

    spread: float = 0.01
    """The gap at which the barrier stops. The thrust then runs in many lines, at about that cost."""
    centred: float = 1e-3
    """The error left beside that gap. The finish takes it out."""
    least_bending: float = 1e-4
    """Times the load path. With none, a shell's feet are pleated and its steps are many."""
    limits_barrier: float = 0.01
    """Of the members'. It keeps the shell from its limits by less than their tolerance."""
    scalable: float = 1.03
    """A crown this near the rise is landed on it by scaling the thrusts, at next to no cost."""

    # Smoothing

    bending_for_a_share: float = 10.0
    """Times the share squared. On most plans that spends half of a share of 1%, and all of one of 10%."""
    share_aimed_at: float = 0.8
    """Of the share, once it has been overspent, so that the next try is within it."""
    most_smoothings: int = 5
    """The second or the third is nearly always within the share."""
    smoothing_push: float = 0.01
    """The shape moves by a few per cent."""

    # The least thickness

    thickness_first: float = 100.0
    """How many times more a share of the rise in thickness counts than the same share of the load path."""
    rough: float = 0.02
    """Enough to rank the places of a moving load, and to show the mechanism."""
    thickness_accuracy: float = 1e-3
    """The exact network then needs at most about 0.5% more than the least."""
    seated: float = 4.0
    """Times the accuracy: a smaller move of the band at a support changes the thickness by less than that."""
    least_thrust_weight: float = 10.0
    """Thrust then outweighs lift, and is still far below the price of leaving the thickness."""

    # Starts. A push is the gap that a start is given, so that its steps can be long.

    cold_push: float = 0.3
    """From the convex optimum, whose members may be quite the wrong ones."""
    limits_push: float = 3e-3
    """After the limits have changed a little."""
    least_push: float = 1e-4
    """After only the weight has."""
    thrust_sooner: float = 20.0
    """A warm start raises a thrust this many times as readily as a slack, to keep the heights' fit."""

    # A rise above the optimum's

    overshoot: float = 1.002
    """The vault is aimed this much too high, and the ceiling lands it."""
    most_raisings: int = 12
    """The secant steps take three or four."""
    greatest_thrust_weight: float = 1e6
    """A thousand times the optimum's rise."""

    for_light_loads: float = 1e-3
    """Of the load path. Only the convex optimum gives nearly unloaded nodes definite heights."""
    heavy_members: float = 0.25
    """Members that weigh less than this share of the other loads are never why no vault is found."""


TUNING = RefinementSettings()
