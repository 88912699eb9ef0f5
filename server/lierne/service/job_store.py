"""The job store takes in orders, answers repeats, and keeps jobs by their ids."""

import secrets
from functools import partial

from cachetools import FIFOCache, LRUCache
from fastapi import Request

from lierne.errors import LierneError
from lierne.service.errors import failures
from lierne.service.limits import MEGABYTE, Limits
from lierne.service.orders import Order, Study
from lierne.service.workers.job import Job
from lierne.service.workers.messages import Answer
from lierne.service.workers.pool import Pool

ALWAYS_KEPT = 8
"""This many finished jobs are kept however large, so that a big result lasts until it is fetched."""


class StoredJob:
    """A job that a caller comes back for."""

    def __init__(self, job: Job, study: Study | None) -> None:
        self.id = secrets.token_hex(12)
        self.job = job
        self.study = study


class JobStore:
    def __init__(self, limits: Limits, pool: Pool) -> None:
        self.limits = limits
        self.pool = pool
        room = limits.cache_mb * MEGABYTE
        self._answers = LRUCache[bytes, Answer](room, getsizeof=lambda answer: len(answer.content))
        self._open: dict[str, StoredJob] = {}
        self._finished = FIFOCache[str, StoredJob](limits.max_finished, getsizeof=self._places_taken)

    def submit(self, order: Order) -> Job:
        job = Job(order.task)
        if answer := self._answers.get(order.key):
            job.end(answer)
        else:
            job.on_end.append(partial(self._remember, order.key))
            if order.is_capped:
                job.on_end.append(self._blame_ceiling)
            self.pool.submit(job)
        return job

    def keep(self, job: Job, study: Study | None) -> StoredJob:
        stored = StoredJob(job, study)
        if job.has_ended:
            self._finished[stored.id] = stored
        else:
            self._open[stored.id] = stored
            job.on_end.append(lambda _: self._finished.update({stored.id: self._open.pop(stored.id)}))
        return stored

    def find(self, id: str) -> StoredJob:
        if stored := self._open.get(id) or self._finished.get(id):
            return stored
        raise LierneError(
            "not_found",
            "There is no job with this id. Finished jobs make way for newer ones, and none survives a "
            "restart. Send the problem again.",
            "id",
        )

    def _remember(self, key: bytes, job: Job) -> None:
        if job.answer and job.answer.is_repeatable and len(job.answer.content) <= self._answers.maxsize:
            self._answers[key] = job.answer

    def _blame_ceiling(self, job: Job) -> None:
        """The solver would advise a longer `solver.time_limit`, which cannot help."""
        if job.error and job.error.code == "time_limit":
            job.error = failures.out_of_time(self.limits)

    def _places_taken(self, stored: StoredJob) -> int:
        """One bound for both count and bytes: a large result takes the places of several small ones."""
        size = len(stored.job.answer.content) if stored.job.answer else 0
        places = self.limits.max_finished
        return 1 + int(min(places * size / self._answers.maxsize, max(0, places // ALWAYS_KEPT - 1)))


def job_store_of(request: Request) -> JobStore:
    return request.app.state.job_store
