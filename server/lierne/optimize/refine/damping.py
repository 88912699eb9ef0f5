"""How far a step of the refinement is held back, where the problem is not convex.

The curvature is negative where thrust can pass freely between members and the heights gain by it. Charging
for the change of thrust mends just that. The heights are held back by the same share, which is next to none:
to do it by them alone would take enough to slow every other move.
"""

from lierne.optimize.refine.newton import Newton
from lierne.optimize.refine.saddle import Saddle

_RATIO = 4
_MOST = 5
# Of the gap.
_NEGLIGIBLE = 1 / 16
_LAST_RESORTS = (0.0, 1.0, 1e2, 1e4)


class Damping:
    """Remembers what the last step needed."""

    def __init__(self) -> None:
        self._last = 0.0
        self._was_raised = False

    def factorise(self, newton: Newton, system: Saddle) -> bool:
        """With as little as makes the step go downhill. False if nothing does."""
        damping = self._last if self._was_raised else self._last / _RATIO
        if damping < _NEGLIGIBLE * newton.gap:
            damping = 0.0
        self._was_raised = False
        while damping < _MOST:
            self._last = damping
            if newton.factorise(system, damping, damping) == 0:
                return True
            self._was_raised = True
            damping = max(_RATIO * damping, newton.gap)
        newton.lag_heights()
        return any(newton.factorise(system, each, 0.0) == 0 for each in _LAST_RESORTS)
