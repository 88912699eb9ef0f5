"""Solves and studies that the caller waits for."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from lierne.errors import LierneError
from lierne.formats.writing import check_parts
from lierne.result import Result
from lierne.service.bodies import read_order
from lierne.service.errors.responses import WORK_STATUSES, documented
from lierne.service.job_store import job_store_of
from lierne.service.routes.answers import ANY_FORMAT, as_json, in_format
from lierne.service.routes.queries import ConvergeQuery, FormatQuery
from lierne.service.schema import PROBLEM_BODY
from lierne.service.waiting import answer_to
from lierne.studies.models import Comparison, Convergence

router = APIRouter(tags=["Solve and wait"], responses=documented(*WORK_STATUSES))


@router.post("/solve", response_model=Result, responses=ANY_FORMAT, openapi_extra=PROBLEM_BODY)
async def solve(request: Request, query: Annotated[FormatQuery, Query()]) -> Response:
    """Find the vault. Hanging up cancels the solve."""
    order = await read_order(request)
    check_parts(query.format, order.parts)
    job = job_store_of(request).submit(order)
    return await in_format(request, await answer_to(request, job), query.format)


@router.post("/compare", response_model=Comparison, openapi_extra=PROBLEM_BODY)
async def compare(request: Request) -> Response:
    """Solve one problem by the force density method and by each connectivity."""
    if request.query_params:
        raise LierneError("invalid_request", "A comparison takes no parameters, and comes only as JSON.")
    job = job_store_of(request).submit(await read_order(request, "compare"))
    return as_json(await answer_to(request, job))


@router.post("/converge", response_model=Convergence, openapi_extra=PROBLEM_BODY)
async def converge(request: Request, query: Annotated[ConvergeQuery, Query()]) -> Response:
    """Solve one problem on ever finer grids, and estimate the limit."""
    job = job_store_of(request).submit(await read_order(request, "converge", query.divisions))
    return as_json(await answer_to(request, job))
