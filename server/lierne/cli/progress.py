"""A spinner with the latest round, when a person is watching; or the solver's whole log."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from lierne.formats.writing.figures import gap_percent
from lierne.result import OnProgress, Progress

_HINT = "Ctrl-C keeps the best vault so far."


@contextmanager
def shown_log() -> Iterator[None]:
    logger = logging.getLogger("lierne")
    handler = logging.StreamHandler(sys.stderr)
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


@contextmanager
def shown_progress() -> Iterator[OnProgress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console

    console = Console(stderr=True, highlight=False, markup=False)
    spinner = "line" if console.options.ascii_only or console.legacy_windows else "dots"
    with console.status(f"Solving. {_HINT}", spinner=spinner) as status:
        yield lambda progress: status.update(f"{_state(progress)}. {_HINT}")


def _state(progress: Progress) -> str:
    gap = "" if progress.gap is None else f", gap {gap_percent(progress.gap)}"
    return f"Round {progress.round}{gap}, {progress.seconds:.0f} s"
