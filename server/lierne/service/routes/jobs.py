"""Solves and studies that the caller comes back for."""

import json
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from lierne.errors import LierneError
from lierne.result import Result
from lierne.service.bodies import read_order
from lierne.service.errors.responses import WORK_STATUSES, documented
from lierne.service.job_store import StoredJob, job_store_of
from lierne.service.models import JobStatus, NewJob
from lierne.service.routes.answers import ANY_FORMAT, as_json, in_format
from lierne.service.routes.queries import FormatQuery, StudyQuery, WaitQuery
from lierne.service.schema import PROBLEM_BODY
from lierne.service.waiting import wait_while_connected
from lierne.studies.models import Comparison, Convergence

router = APIRouter(prefix="/jobs", tags=["Jobs"], responses=documented(422))

JobId = Annotated[str, Path(description="As `POST /v1/jobs` gave it.")]


@router.post("", status_code=202, responses=documented(*WORK_STATUSES), openapi_extra=PROBLEM_BODY)
async def start_job(request: Request, response: Response, query: Annotated[StudyQuery, Query()]) -> NewJob:
    """Queue a solve or a study, and answer at once."""
    store = job_store_of(request)
    job = store.submit(await read_order(request, query.study, query.divisions))
    stored = store.keep(job, query.study)
    response.headers["Location"] = f"/v1/jobs/{stored.id}"
    return NewJob(id=stored.id)


@router.get("/{id}", response_model=JobStatus, responses=documented(404))
async def get_job(request: Request, id: JobId, query: Annotated[WaitQuery, Query()]) -> Response:
    """The job's state and progress, with its result or error once it has ended."""
    stored = job_store_of(request).find(id)
    await wait_while_connected(request, stored.job, query.wait)
    return _status(stored)


@router.delete("/{id}", response_model=JobStatus, responses=documented(404))
async def cancel_job(request: Request, id: JobId) -> Response:
    """Cancel the job, and free the processor within a second. A job that has ended stays as it is."""
    stored = job_store_of(request).find(id)
    job_store_of(request).pool.cancel(stored.job)
    return _status(stored)


@router.get(
    "/{id}/result",
    response_model=Result | Comparison | Convergence,
    responses=ANY_FORMAT | documented(404, 409, *WORK_STATUSES),
)
async def get_result(request: Request, id: JobId, query: Annotated[FormatQuery, Query()]) -> Response:
    """The result alone, in any format. A failed job answers with its error."""
    stored = job_store_of(request).find(id)
    if stored.study and query.format != "json":
        raise LierneError("invalid_request", "format: a study comes only as json. Leave it out.", "format")
    return await in_format(request, stored.job.content(), query.format)


def _status(stored: StoredJob) -> Response:
    job = stored.job
    error = job.error.to_dict()["error"] if job.error else None
    head = json.dumps({"id": stored.id, "state": job.state, "progress": job.progress, "error": error})
    result = job.answer.content if job.answer else b"null"
    return as_json(b'%b, "result": %b}' % (head.removesuffix("}").encode(), result))
