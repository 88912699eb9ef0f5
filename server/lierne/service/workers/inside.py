"""The life of a worker process: the main thread runs tasks while a second one listens to the service."""

import _thread
import logging
import os
import signal
import sys
from queue import SimpleQueue
from threading import Event, Thread
from traceback import walk_stack
from types import FrameType
from typing import Any

from lierne.errors import LierneError
from lierne.service.errors import failures
from lierne.service.workers.messages import (
    Answer,
    Finished,
    Pipe,
    Progressed,
    Run,
    Started,
    Stop,
    UseThreads,
    Warm,
    WarmUp,
)

# Not SIGINT, which the solver takes as a wish for the best vault so far.
if sys.platform == "win32":
    STOP_SIGNAL = signal.SIGBREAK
else:
    STOP_SIGNAL = signal.SIGUSR1
NUDGE_SECONDS = 0.002


class Stopped(BaseException):
    """Unwinds a task that nobody wants any more."""


class Assignment:
    def __init__(self, order: Run, service: Pipe) -> None:
        self.task = order.task
        self.threads = order.threads
        self.service = service
        self.is_unwanted = False
        self.ended = Event()

    def run(self) -> Answer | LierneError | None:
        signal.signal(STOP_SIGNAL, self._stop_if_safe)
        try:
            self._obey()
            return self.task(self._report)
        except Stopped:
            return None
        except LierneError as refusal:
            return refusal
        except MemoryError:
            return failures.out_of_memory()
        except Exception as fault:
            logging.getLogger(__name__).exception("A job failed")
            return failures.internal(fault)
        finally:
            self.ended.set()

    def stop(self) -> None:
        """From the listening thread: keep interrupting the main one until the task has ended."""
        self.is_unwanted = True
        while not self.ended.wait(NUDGE_SECONDS):
            _thread.interrupt_main(STOP_SIGNAL)

    def _report(self, progress: Any) -> None:
        self._obey()
        self.service.send(Progressed(progress.to_dict()))

    def _obey(self) -> None:
        if self.is_unwanted:
            raise Stopped
        os.environ["LIERNE_THREADS"] = str(self.threads)

    def _stop_if_safe(self, _signal: int, frame: FrameType | None) -> None:
        if self.is_unwanted and frame and sys.exception() is None and _is_safe_to_leave(frame):
            raise Stopped


def _is_safe_to_leave(frame: FrameType) -> bool:
    """The worker is used again, so no library may be left holding a lock, or half imported."""
    modules = [caller.f_globals.get("__name__", "") for caller, _ in walk_stack(frame)]
    in_solver = modules[0].startswith("lierne.") and not modules[0].startswith("lierne.service.")
    return in_solver and not any("importlib" in module for module in modules)


def work(service: Pipe) -> None:
    # A terminal sends Ctrl-C to the workers too, but ending them is the service's business.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Not an argument, or its imports would run while Ctrl-C still prints a traceback.
    warm_up: WarmUp = service.recv()
    assignments: SimpleQueue[Assignment] = SimpleQueue()
    Thread(target=_listen, args=(service, assignments), daemon=True).start()
    service.send(Warm(cores=warm_up()))
    while True:
        assignment = assignments.get()
        service.send(Started())
        service.send(Finished(assignment.run()))


def _listen(service: Pipe, assignments: SimpleQueue[Assignment]) -> None:
    try:
        while True:
            match service.recv():
                case Run() as order:
                    current = Assignment(order, service)
                    assignments.put(current)
                case UseThreads(threads):
                    current.threads = threads
                case Stop():
                    current.stop()
    finally:
        os._exit(1)
