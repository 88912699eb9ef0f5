"""One piece of work, from the queue to its end."""

import asyncio
from collections.abc import Callable
from typing import Any, Literal

from lierne.errors import LierneError
from lierne.service.errors import failures
from lierne.service.workers.messages import Answer, Task

State = Literal["queued", "running", "done", "failed", "cancelled"]


class Job:
    def __init__(self, task: Task, *, is_solve: bool = True, if_crashed: LierneError | None = None) -> None:
        self.task: Task | None = task
        self.is_solve = is_solve
        self.if_crashed = if_crashed or failures.worker_died()
        self.state: State = "queued"
        self.attempts = 0
        self.progress: dict[str, Any] | None = None
        self.answer: Answer | None = None
        self.error: LierneError | None = None
        self.ended = asyncio.Event()
        self.on_end: list[Callable[[Job], None]] = []

    @property
    def has_ended(self) -> bool:
        return self.ended.is_set()

    def end(self, outcome: Answer | LierneError | None) -> None:
        """None cancels. Only the first outcome counts."""
        if self.has_ended:
            return
        if isinstance(outcome, Answer):
            self.state = "done"
            self.answer = outcome
        elif outcome is None:
            self.state = "cancelled"
        else:
            self.state = "failed"
            self.error = outcome
        self.task = None
        self.ended.set()
        while self.on_end:
            self.on_end.pop()(self)

    def content(self) -> bytes:
        """The answer, or the reason why there is none."""
        if self.answer:
            return self.answer.content
        if self.error:
            # A copy, because a raised error keeps its request alive through its traceback.
            raise LierneError(*self.error.args)
        if self.has_ended:
            raise LierneError("cancelled", "The job was cancelled, so it has no result. Send it again.")
        raise LierneError(
            "not_finished", f"The job is still {self.state}. Wait for it with GET /v1/jobs/{{id}}?wait=30."
        )
