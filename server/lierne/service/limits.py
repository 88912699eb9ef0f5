"""What the service may spend. Each field is also a flag of `lierne serve`."""

import math
from dataclasses import dataclass, field, fields

from lierne.errors import LierneError
from lierne.settings import flag_of

MEGABYTE = 2**20


@dataclass(frozen=True)
class Limits:
    workers: int = field(default=2, metadata={"help": "solves that run at once"})
    max_queue: int = field(default=64, metadata={"help": "jobs that may wait for a worker"})
    max_finished: int = field(default=256, metadata={"help": "finished jobs kept for their callers"})
    cache_mb: float = field(
        default=128, metadata={"help": "megabytes of cached answers, and as many again of finished jobs"}
    )
    max_body_mb: float = field(default=64, metadata={"help": "largest request, in megabytes"})
    max_nesting: int = field(default=32, metadata={"help": "deepest nesting of a request's JSON"})
    max_nodes: int = field(default=30_000, metadata={"help": "most nodes in a problem"})
    max_seconds: float = field(default=600, metadata={"help": "longest time that one job may run"})
    max_memory_percent: float = field(
        default=75, metadata={"help": "share of this machine's memory that the workers may take together"}
    )

    def __post_init__(self) -> None:
        for limit in fields(self):
            value = getattr(self, limit.name)
            if not 0 < value < math.inf:
                raise LierneError(
                    "invalid_option", f"{flag_of(limit.name)} must be a number greater than 0, not {value}."
                )


def how_to_raise(name: str) -> str:
    """The end of a sentence that tells a caller how to lift the limit `name`."""
    return f"start `lierne serve` with a larger {flag_of(name)}"
