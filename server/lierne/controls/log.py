"""What happened during a solve: its rounds, for the caller's progress, and its warnings."""

from dataclasses import dataclass, field

from lierne.clock import Clock
from lierne.result import OnProgress, Progress


@dataclass
class Log:
    clock: Clock
    progress: OnProgress | None
    kilonewton_metres: float  # in one unit of load path
    stress: float
    rounds: int = 0
    active_members: int = 0
    warnings: list[str] = field(default_factory=list)
    # Once the whole problem's bound is known, a later stage's own would mislead.
    proven_bound: float | None = None

    def record_round(self, members: int, load_path: float, bound: float) -> None:
        self.rounds += 1
        self.active_members = members
        if self.progress is None:
            return
        if self.proven_bound is not None:
            bound = self.proven_bound
        self.progress(
            Progress(
                round=self.rounds,
                active_members=members,
                load_path=load_path * self.kilonewton_metres,
                volume=load_path * self.kilonewton_metres / (1000 * self.stress),
                gap=max(0.0, load_path / bound - 1) if bound > 0 else None,
                seconds=self.clock.seconds(),
            )
        )
