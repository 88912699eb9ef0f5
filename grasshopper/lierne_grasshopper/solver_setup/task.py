"""An installation or a removal, on a thread of its own."""

import threading
import time
from collections.abc import Callable
from typing import Optional

from lierne_grasshopper.runtime.refusal import Refusal
from lierne_grasshopper.solver_setup.advice import advice_for


class SetupTask:
    def __init__(self, work: Callable[[Callable[[str], None]], None]) -> None:
        """`work` is given a function to which it reports each step."""
        self.step = "Starting"
        self.failure: Optional[str] = None
        self.finished = threading.Event()
        self.is_reported = False
        self.started = time.monotonic()
        threading.Thread(target=self._run, args=(work,), name="Lierne setup", daemon=True).start()

    @property
    def progress(self) -> str:
        minutes, seconds = divmod(int(time.monotonic() - self.started), 60)
        return f"{self.step}\n{minutes}:{seconds:02}"

    def _report(self, step: str) -> None:
        self.step = step

    def _run(self, work: Callable[[Callable[[str], None]], None]) -> None:
        try:
            work(self._report)
        except Refusal as refusal:
            self.failure = str(refusal)
        except Exception as error:  # noqa: BLE001 (Rhino shows nothing of what a thread raises)
            self.failure = f"{advice_for(str(error), has_proxy=False)} The system said: {error}."
        finally:
            self.finished.set()
