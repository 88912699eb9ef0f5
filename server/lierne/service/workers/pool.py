"""Hands queued jobs to warm workers, and replaces the workers that it loses. Lives on the event loop.

There is one process more than `Limits.workers`. This spare takes the next solve at once while a
cancelled one winds down or its worker is replaced, and it reads and writes files during long solves.
"""

import asyncio
import logging
from functools import partial

import psutil

from lierne.errors import LierneError
from lierne.service.errors import failures
from lierne.service.limits import MEGABYTE, Limits
from lierne.service.workers import messages
from lierne.service.workers.job import Job
from lierne.service.workers.reaper import Reaper
from lierne.service.workers.worker import Worker

GRACE_SECONDS = 0.6
"""A cancelled task has this long to return before its worker is killed."""
OVERTIME = 1.25
"""A solve that reaches its time limit needs a little longer to finish its best vault."""
UPKEEP_SECONDS = 0.25
RETRY_SECONDS = 5
BLOATED = 1024 * MEGABYTE
"""An idle worker that holds more than this is replaced, to give the memory back."""


class Pool:
    def __init__(self, limits: Limits, warm_up: messages.WarmUp) -> None:
        self._limits = limits
        self._warm_up = warm_up
        self._cores = 1
        self._queue: list[Job] = []
        self._workers: list[Worker] = []
        self._has_compiled = False
        self._retry_at = 0.0
        self._is_closed = False

    @property
    def is_ready(self) -> bool:
        return any(worker.is_warm for worker in self._workers)

    def start(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._reaper = Reaper()
        self._keep_up()

    def close(self) -> None:
        self._is_closed = True
        self._upkeep.cancel()
        self._fail_queue(failures.stopping())
        for worker in self._workers:
            if job := worker.release():
                job.end(failures.stopping())
            worker.bury()
        self._workers.clear()
        self._reaper.close()

    def submit(self, job: Job) -> None:
        if self._is_closed:
            raise failures.stopping()
        self._queue.append(job)
        self._dispatch()
        if len(self._queue) > self._limits.max_queue:
            self._queue.remove(job)
            raise failures.busy(self._limits)

    def cancel(self, job: Job) -> None:
        if job.has_ended:
            return
        job.end(None)
        if job in self._queue:
            self._queue.remove(job)
        for worker in self._workers:
            if worker.job is job:
                worker.send(messages.Stop())
                worker.set_deadline(GRACE_SECONDS, worker.kill)
        self._dispatch()

    def _dispatch(self) -> None:
        idle = [worker for worker in self._workers if worker.is_idle]
        solving = [worker for worker in self._workers if worker.is_solving]
        starting = []
        for job in list(self._queue):
            if idle and (not job.is_solve or len(solving) < self._limits.workers):
                worker = idle.pop(0)
                worker.job = job
                self._queue.remove(job)
                starting.append((worker, job))
                if job.is_solve:
                    solving.append(worker)
        share = max(1, self._cores // max(1, len(solving)))
        for worker, job in starting:
            assert job.task
            job.attempts += 1
            worker.threads = share
            worker.send(messages.Run(job.task, share))
            overdue = partial(self._abort, worker, failures.out_of_time(self._limits))
            worker.set_deadline(self._limits.max_seconds * OVERTIME + 1, overdue)
        for worker in solving:
            if worker.threads != share:
                worker.threads = share
                worker.send(messages.UseThreads(share))

    def _hear(self, worker: Worker, message: object) -> None:
        if self._is_closed:
            return
        job = worker.job
        match message:
            case messages.Warm(cores):
                self._cores = cores
                worker.is_warm = self._has_compiled = True
                self._replenish()
            case messages.Started() if job and not job.has_ended:
                job.state = "running"
            case messages.Progressed(progress) if job and not job.has_ended:
                job.progress = progress
            case messages.Finished(outcome) if job:
                worker.release()
                job.end(outcome)
                if worker.memory() > BLOATED:
                    worker.kill()
            case messages.Gone():
                self._lose(worker)
        self._dispatch()

    def _lose(self, worker: Worker) -> None:
        self._workers.remove(worker)
        job = worker.release()
        worker.bury()
        if job and job.state == "queued" and job.attempts <= self._limits.workers + 1:
            # The worker was dead before the job reached it.
            self._queue.insert(0, job)
        elif job:
            job.end(job.if_crashed)
        if not worker.is_warm:
            self._fail_to_start()
        self._replenish()

    def _replenish(self) -> None:
        # The first worker compiles the kernels alone; the others then load them from its cache.
        wanted = self._limits.workers + 1 if self._has_compiled else 1
        while len(self._workers) < wanted and self._loop.time() >= self._retry_at:
            try:
                worker = Worker(self._warm_up, self._hear)
            except OSError:
                logging.getLogger(__name__).exception("A worker could not start")
                self._fail_to_start()
            else:
                self._workers.append(worker)
                self._reaper.watch(worker.pid)

    def _fail_to_start(self) -> None:
        self._retry_at = self._loop.time() + RETRY_SECONDS
        if not self._workers:
            self._fail_queue(failures.cannot_start())

    def _fail_queue(self, error: LierneError) -> None:
        while self._queue:
            self._queue.pop().end(error)

    def _keep_up(self) -> None:
        self._upkeep = self._loop.call_later(UPKEEP_SECONDS, self._keep_up)
        self._replenish()
        # Windows and macOS would swap until the machine is unusable, rather than refuse memory.
        held = {worker: worker.memory() for worker in self._workers if worker.job}
        if (
            held
            and sum(held.values()) > psutil.virtual_memory().total * self._limits.max_memory_percent / 100
        ):
            self._abort(max(held, key=held.__getitem__), failures.out_of_memory())

    def _abort(self, worker: Worker, error: LierneError) -> None:
        if worker.job:
            worker.job.end(error)
        worker.kill()
