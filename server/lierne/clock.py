"""The time limit and Ctrl-C, which both mean: stop, and hand over the best vault so far."""

import signal
import threading
import time
from math import inf
from typing import Self


class Clock:
    def __init__(self, limit: float | None) -> None:
        self._started = time.perf_counter()
        self._limit = limit or inf
        self._listening = False
        self.interrupted = False

    def __enter__(self) -> Self:
        # A flag, because an exception would land in the middle of a step. A host's own handler is left alone.
        in_main_thread = threading.current_thread() is threading.main_thread()
        self._listening = in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if self._listening:
            signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._listening:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def seconds_left(self) -> float:
        return 0.0 if self.interrupted else self._limit - self.seconds()

    def expired(self) -> bool:
        return self.seconds_left() <= 0

    def _interrupt(self, *arguments: object) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True
