"""Whether any compression network can carry the loads, and if not, which loads."""

from collections.abc import Callable

import numpy as np

from lierne.arrays import Indices
from lierne.optimize.backend import Overloaded, Stranded
from lierne.optimize.free_edges import without_idle_members
from lierne.optimize.graph import reached, touched
from lierne.optimize.ground import GroundStructure
from lierne.optimize.scan import PairScan
from lierne.optimize.usable import usable_members


def members_that_suffice(ground: GroundStructure, should_stop: Callable[[], bool]) -> Indices:
    """The starting members and enough others to carry the loads. Raises `Stranded` if none would do."""
    members, confined = without_idle_members(ground)
    scan = PairScan(ground, confined)
    count = len(ground.xy)
    while not should_stop():
        usable, takes_push, motion = usable_members(ground, members)
        adrift = ~reached(members[usable], ground.held_vertically)
        stranded = adrift & (ground.carried[:, 2] != 0)
        if takes_push and not stranded.any():
            break
        # Lifting the adrift nodes while `motion` shortens their members is a ray of the dual: a proof that
        # no vault exists, unless some other pair is stretched by it.
        lift = 0.3 * np.sqrt(ground.bars(members).length.min(initial=1)) * adrift * takes_push
        new, _ = scan.most_strained(np.column_stack([motion, lift]), members, above=1e-4, per_node=3)
        if not len(new):
            if takes_push:
                raise Stranded(stranded)
            pushed = np.abs(ground.carried[:, :2]).sum(axis=1) > 0
            work = -(motion * ground.carried[:, :2]).sum(axis=1)
            yielding = pushed & ((work > 1e-3 * work.max()) | ~touched(count, members))
            raise Stranded(yielding if yielding.any() else pushed, sideways=True)
        members = np.vstack([members, new])
    if ground.pushed and len(ground.caps.nodes):
        members = _within_the_caps(ground, scan, members, should_stop)
    return members


def _within_the_caps(
    ground: GroundStructure, scan: PairScan, members: Indices, should_stop: Callable[[], bool]
) -> Indices:
    """Under vertical loads a taller vault keeps within any cap. Horizontal loads may be too much for them."""
    from lierne.optimize.reference import Reference

    clarabel = Reference("clarabel", lambda: np.inf)
    while not should_stop():
        excess, motion = clarabel.least_excess(ground, ground.bars_and_ties(members))
        if excess.sum() <= 1e-6 * np.abs(ground.loads[:, :2]).sum():
            break
        new, _ = scan.most_strained(np.pad(motion, [(0, 0), (0, 1)]), members, above=1e-4, per_node=3)
        if not len(new):
            raise Overloaded(ground.caps.nodes[excess > 1e-3 * excess.max()], float(excess.sum()))
        members = np.vstack([members, new])
    return members
