"""Where the steps start: from nothing, or near an earlier solution, pushed inside for long steps."""

import numpy as np

from lierne.arrays import Floats, Indices
from lierne.optimize.backend import Iterate
from lierne.optimize.caps import CapState
from lierne.optimize.ground import GroundStructure
from lierne.optimize.members import Bars


def cold(ground: GroundStructure, bars: Bars) -> Iterate:
    barrier = ground.total_carried / len(bars)
    motion = np.zeros((len(ground.xy), 3))
    slack = np.maximum(bars.cost, bars.length * bars.is_tie)
    caps = CapState.near(ground, bars, np.zeros(len(bars)), motion, 1.0, barrier)
    return Iterate(bars, motion, barrier / slack, slack, np.inf, caps)


def from_guess(ground: GroundStructure, members: Indices, motion: Floats) -> Iterate:
    """From a motion alone, such as a coarser grid's."""
    # A guess may move a support on a curved edge, which no step would undo, and the bound would count.
    motion = ground.released.unheld(motion)
    bars = ground.bars_and_ties(members)
    push = 0.2
    slack = np.maximum(bars.cost - bars.stretch(motion), push * bars.cost)
    # Too little thrust costs many short steps, and too much only one.
    barrier = ground.total_carried / len(slack)
    caps = CapState.near(ground, bars, barrier / slack, motion, push, barrier)
    return Iterate(bars, motion, barrier / slack, slack, np.inf, caps)


def joined_by(ground: GroundStructure, point: Iterate, new: Indices) -> Iterate:
    """From the last step, which is left as it is. The new members start on its central path."""
    bars = ground.bars_and_ties(np.vstack([point.bars.strut_ends, new]))
    added = ground.bars(new)
    work = float(point.thrust @ point.slack)
    slack = np.maximum(added.stretch(point.motion) - added.cost, work / point.load_path * added.cost)
    thrust = work / len(point.bars) / slack
    return Iterate(
        bars, point.motion, np.append(point.thrust, thrust), np.append(point.slack, slack), np.inf, point.caps
    )


def with_new_members(ground: GroundStructure, point: Iterate, new: Indices, violations: Floats) -> Iterate:
    """From a solution on fewer members. All of them are pushed inside."""
    push = push_for(violations, len(ground.xy) // ground.repeats, point.error)
    return _pushed(ground, point, np.vstack([point.bars.strut_ends, new]), push)


def push_for(violations: Floats, nodes: int, error: float) -> float:
    """A few stray violations need less of a push than many do."""
    rank = int(0.03 * nodes)
    widespread = np.sort(violations)[-1 - rank] if rank < len(violations) else 0.0
    return 0.3 * min(1.0, max(widespread, 0.02 * min(violations.max(), 1.0), error))


def _pushed(ground: GroundStructure, point: Iterate, members: Indices, push: float) -> Iterate:
    bars = ground.bars_and_ties(members)
    slack = np.maximum(np.abs(bars.cost - bars.stretch(point.motion)), push * bars.cost)
    barrier = max(push * point.load_path, float(point.thrust @ point.slack)) / len(slack)
    thrust = np.pad(point.thrust, (0, len(bars) - len(point.thrust)))
    caps = CapState.near(ground, bars, thrust, point.motion, push, barrier)
    return Iterate(bars, point.motion, np.maximum(thrust, barrier / slack), slack, np.inf, caps)
