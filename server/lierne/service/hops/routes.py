"""The two routes of the Hops protocol."""

import asyncio
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse
from starlette.concurrency import run_in_threadpool

from lierne.errors import LierneError, invalid
from lierne.result import Result
from lierne.service.bodies import read_json
from lierne.service.errors.responses import WORK_STATUSES, documented
from lierne.service.hops.curves import polylines_of
from lierne.service.hops.inputs import Wires, problem_of, reworded, wires_of
from lierne.service.hops.outputs import trees_of
from lierne.service.hops.parameters import INPUTS, TIME_MARGIN, description
from lierne.service.hops.protocol import REQUEST_BODY, HopsRequest
from lierne.service.waiting import call_for, solve_for

router = APIRouter(tags=["Hops"], responses=documented(403))


@router.get("/hops/vault")
async def describe_to_hops() -> dict[str, Any]:
    """The inputs and outputs from which Grasshopper's Hops component builds itself. Needs no token."""
    return description()


@router.post("/solve", responses=documented(401, *WORK_STATUSES), openapi_extra=REQUEST_BODY)
async def solve_for_hops(request: Request) -> JSONResponse:
    """Where Hops posts the component's inputs. An error also has `values` and `errors`, which Hops shows."""
    posted = await run_in_threadpool(HopsRequest.read, await read_json(request))
    wires = await run_in_threadpool(wires_of, posted)
    try:
        result = await _solve_in_time(request, posted, wires)
    except LierneError as error:
        raise reworded(error, wires) from None
    return await run_in_threadpool(_reply, posted, result)


async def _solve_in_time(request: Request, posted: HopsRequest, wires: Wires) -> Result:
    encoded = {name: wires[name] for name, parameter in INPUTS.items() if parameter.kind == "Curve"}
    damaged = invalid(None, "One of the curves is damaged and cannot be read. Rebuild it in Rhino.")
    seconds = max(wires["TimeLimit"][0], 0) + TIME_MARGIN
    try:
        async with asyncio.timeout(seconds):
            polylines = await call_for(request, polylines_of, encoded, if_crashed=damaged)
            return await solve_for(request, await run_in_threadpool(problem_of, posted, wires | polylines))
    except TimeoutError:
        raise LierneError(
            "time_limit",
            f"No answer came in {seconds:g} s: the service is busy or still starting, or the grid is too "
            "fine. Recompute in a moment, or lower Divisions.",
        ) from None


def _reply(posted: HopsRequest, result: Result) -> JSONResponse:
    values = trees_of(result, posted.reply_path())
    return JSONResponse({"values": values, "warnings": result.warnings, "errors": []})
