"""Sharing a factorisation between threads. Every panel takes its updates in the same order on any number."""

import threading
from concurrent.futures import Future

import numpy as np

from lierne.arrays import Floats
from lierne.compiled import side_by_side, thread_count
from lierne.optimize.cholesky.numeric import Numbers, eliminate, new_scratch
from lierne.optimize.cholesky.symbolic import Panels, first_descendants, panel_work

# Floating-point operations below which handing out tasks costs more than it saves.
_WORTH_SHARING = 6e7


class Schedule:
    """Whole subtrees go to one thread each; the panels above them follow one another in a pipeline."""

    def __init__(self, panels: Panels) -> None:
        self._panels = panels
        self._local = threading.local()
        work = panel_work(panels)
        shared = thread_count() > 1 and work.sum() > _WORTH_SHARING
        self._tasks = _tasks(panels, work, work.sum() / (3 * thread_count())) if shared else []

    def factorise(self, numbers: Numbers) -> bool:
        """False if the matrix has no factor."""
        if not self._tasks:
            return self._eliminate(numbers, 0, len(self._panels.columns) - 1, 0, len(self._panels.updates))
        futures: list[Future[bool]] = []
        with side_by_side() as start:
            for task in self._tasks:
                futures.append(start(self._run, numbers, futures, *task))
        return all(future.result() for future in futures)

    def _run(
        self,
        numbers: Numbers,
        futures: list[Future[bool]],
        first: int,
        last: int,
        needs: list[tuple[int, int]],
    ) -> bool:
        since = 0
        for task, update in needs:
            if not futures[task].done():
                self._eliminate(numbers, first, last, since, update)
                since = update
            if not futures[task].result():
                return False
        return self._eliminate(numbers, first, last, since, len(self._panels.updates))

    def _eliminate(self, numbers: Numbers, first: int, last: int, since: int, until: int) -> bool:
        scratches = vars(self._local)
        kind = numbers.values.dtype.char
        if kind not in scratches:
            scratches[kind] = new_scratch(self._panels, kind)
        return eliminate(self._panels, numbers, scratches[kind], first, last, since, until)


def _tasks(panels: Panels, work: Floats, grain: float) -> list[tuple[int, int, list[tuple[int, int]]]]:
    """Ranges of panels in an order that cannot deadlock, each with the tasks that its updates wait for."""
    count = len(work)
    sources = panels.updates[:, 0]
    first = first_descendants(panels)
    done_by = [0.0, *np.cumsum(work).tolist()]
    subtrees: list[tuple[int, int]] = []
    above: list[tuple[int, int]] = []
    last = count
    while last:
        whole = done_by[last] - done_by[first[last - 1]] <= grain
        begin = first[last - 1] if whole else last - 1
        if (
            whole
            and subtrees
            and subtrees[-1][0] == last
            and done_by[subtrees[-1][1]] - done_by[begin] <= grain
        ):
            last = subtrees.pop()[1]
        if whole:
            subtrees.append((begin, last))
        else:
            above.append((begin, last))
        last = begin

    ranges = subtrees[::-1] + above[::-1]
    task_of = np.empty(count, np.int64)
    for task, (begin, end) in enumerate(ranges):
        task_of[begin:end] = task
    tasks: list[tuple[int, int, list[tuple[int, int]]]] = [(begin, end, []) for begin, end in ranges]
    for panel, _, needs in tasks[len(subtrees) :]:
        since, until = panels.update_start[panel : panel + 2]
        feeders = task_of[sources[since:until]]
        changes = np.flatnonzero(feeders != np.concatenate([[-1], feeders[:-1]]))
        needs.extend(zip(feeders[changes].tolist(), (since + changes).tolist(), strict=True))
    return tasks
