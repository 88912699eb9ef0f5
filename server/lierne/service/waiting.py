"""Work that a caller waits for, and that ends when the caller hangs up."""

import asyncio
import pickle
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from fastapi import Request
from starlette.concurrency import run_in_threadpool

from lierne.errors import LierneError
from lierne.problem import Problem
from lierne.result import Result
from lierne.service import tasks
from lierne.service.job_store import job_store_of
from lierne.service.orders import order_for
from lierne.service.workers.job import Job

T = TypeVar("T")


async def solve_for(request: Request, problem: Problem) -> Result:
    store = job_store_of(request)
    order = await run_in_threadpool(order_for, problem, None, (), store.limits)
    content = await answer_to(request, store.submit(order))
    return await run_in_threadpool(Result.model_validate_json, content)


async def call_for(
    request: Request, function: Callable[..., T], *arguments: object, if_crashed: LierneError | None = None
) -> T:
    """Call a module-level function in a worker, where it may be slow or crash, ahead of waiting solves."""
    job = Job(partial(tasks.call, function, arguments), is_solve=False, if_crashed=if_crashed)
    job_store_of(request).pool.submit(job)
    return await run_in_threadpool(pickle.loads, await answer_to(request, job))


async def answer_to(request: Request, job: Job) -> bytes:
    """The job is cancelled if the caller hangs up, or if this coroutine is cancelled."""
    try:
        await wait_while_connected(request, job)
    finally:
        job_store_of(request).pool.cancel(job)
    return job.content()


async def wait_while_connected(request: Request, job: Job, seconds: float | None = None) -> None:
    if job.has_ended or seconds == 0:
        return
    waits = [asyncio.create_task(job.ended.wait()), asyncio.create_task(_hang_up(request))]
    try:
        await asyncio.wait(waits, timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for wait in waits:
            wait.cancel()


async def _hang_up(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
