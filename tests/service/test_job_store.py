"""What the service keeps, and for how long."""

import pytest

from lierne.errors import LierneError
from lierne.problem import Problem
from lierne.service.job_store import ALWAYS_KEPT, JobStore
from lierne.service.limits import MEGABYTE, Limits
from lierne.service.orders import order_for
from lierne.service.workers.job import Job
from lierne.service.workers.messages import Answer
from lierne.service.workers.pool import Pool
from tests.statics import square_on_corners


def store_without_workers(**values):
    """Its jobs stay queued until the test ends them."""
    limits = Limits(**values)
    return JobStore(limits, Pool(limits, warm_up=None))


def submit(store, divisions, study=None, **keys):
    return store.submit(order_for(Problem(**square_on_corners(divisions, **keys)), study, (), store.limits))


def is_kept(store, stored):
    try:
        return store.find(stored.id) is stored
    except LierneError:
        return False


def test_the_cache_drops_the_least_recently_used_answer():
    store = store_without_workers(cache_mb=1)
    for divisions in (2, 3, 2, 4):
        submit(store, divisions).end(Answer(bytes(400_000), is_repeatable=True))
    assert [submit(store, divisions).state for divisions in (2, 3, 4)] == ["done", "queued", "done"]
    assert submit(store, 2, "compare").state == "queued"


def test_a_study_at_its_own_tolerance_does_not_answer_for_one_at_the_callers():
    store = store_without_workers()
    submit(store, 2, "converge").end(Answer(b"tighter", is_repeatable=True))
    assert submit(store, 2, "converge").state == "done"
    assert submit(store, 2, "converge", solver={"tolerance": 1e-4}).state == "queued"


@pytest.mark.parametrize(
    "outcome",
    [
        Answer(b"cut short"),
        Answer(bytes(2 * MEGABYTE), is_repeatable=True),
        LierneError("time_limit", ""),
        None,
    ],
)
def test_what_is_cut_short_oversized_failed_or_cancelled_is_not_cached(outcome):
    store = store_without_workers(cache_mb=1)
    submit(store, 2).end(outcome)
    assert submit(store, 2).state == "queued"


@pytest.mark.parametrize(("asked", "given"), [(None, 10), (3, 3), (60, 10)])
def test_the_time_limit_is_the_callers_up_to_the_ceiling(asked, given):
    job = submit(store_without_workers(max_seconds=10), 2, solver={"time_limit": asked})
    assert job.task.args[0].solver.time_limit == given
    job.end(LierneError("time_limit", "Allow more time."))
    assert ("--max-seconds" in job.error.message) == (asked != given)


@pytest.mark.parametrize(("size", "kept"), [(10, 64), (MEGABYTE // 17, 16), (2 * MEGABYTE, ALWAYS_KEPT)])
def test_finished_jobs_are_bounded_in_number_and_bytes_and_open_ones_stay(size, kept):
    store = store_without_workers(max_finished=64, cache_mb=1)
    unfinished = store.keep(Job(None), None)
    stored_jobs = [store.keep(Job(None), None) for _ in range(100)]
    for stored in stored_jobs:
        stored.job.end(Answer(bytes(size)))
    assert [stored for stored in stored_jobs if is_kept(store, stored)] == stored_jobs[-kept:]
    assert is_kept(store, unfinished)
