"""Drawings in, files out, and the examples."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from lierne.errors import LierneError, invalid
from lierne.examples import example_files
from lierne.formats.reading import Overrides
from lierne.problem import Problem
from lierne.result import Result
from lierne.service import tasks
from lierne.service.bodies import read_bytes, read_drawing
from lierne.service.errors.naming import naming_for
from lierne.service.errors.responses import WORK_STATUSES, documented
from lierne.service.job_store import job_store_of
from lierne.service.models import Conversion, DrawnFile
from lierne.service.routes.answers import ANY_FORMAT, as_file, as_json
from lierne.service.routes.queries import DrawingQuery, FormatQuery, UploadQuery
from lierne.service.schema import FILE_BODY, RESULT_BODY
from lierne.service.waiting import call_for

router = APIRouter(tags=["Files"])


@router.post(
    "/convert", response_model=Conversion, responses=documented(*WORK_STATUSES), openapi_extra=FILE_BODY
)
async def convert(request: Request, query: Annotated[UploadQuery, Query()]) -> Response:
    """Read a drawing or a pattern (.3dm, .dxf, .obj, COMPAS JSON) as a problem. Parameters override it."""
    return await _read(request, tasks.convert, query)


@router.post(
    "/drawing", response_model=DrawnFile, responses=documented(*WORK_STATUSES), openapi_extra=FILE_BODY
)
async def drawing(request: Request, query: Annotated[DrawingQuery, Query()]) -> Response:
    """A drawing's curves and points by layer, to trace over. It need not hold a plan."""
    return await _read(request, tasks.underlay, query)


async def _read(request: Request, task: Callable[..., bytes], query: UploadQuery | DrawingQuery) -> Response:
    overrides = Overrides(**query.model_dump(exclude={"filename"}, exclude_none=True))
    damaged = invalid(
        None, "The file crashed its reader, so it is probably damaged. Save it again and retry."
    )
    data = await read_drawing(request)
    naming = naming_for(request.headers)
    return as_json(await call_for(request, task, data, query.filename, overrides, naming, if_crashed=damaged))


@router.post(
    "/export",
    response_model=Result,
    responses=ANY_FORMAT | documented(*WORK_STATUSES),
    openapi_extra=RESULT_BODY,
)
async def export(request: Request, query: Annotated[FormatQuery, Query()]) -> Response:
    """Write a result that you already have as a file."""
    body = await read_bytes(request)
    max_nesting = job_store_of(request).limits.max_nesting
    return as_file(
        await call_for(request, tasks.export_posted, body, max_nesting, query.format), query.format
    )


@router.get("/examples")
def list_examples() -> list[str]:
    """The names of the example problems."""
    return list(example_files())


@router.get("/examples/{name}", response_model=Problem, responses=documented(404, 422))
def get_example(name: Annotated[str, Path(examples=["pavilion"])]) -> Response:
    """An example problem, ready to be solved."""
    files = example_files()
    if name not in files:
        raise LierneError("not_found", f"There is no such example. Choose one of {', '.join(files)}.", "name")
    return as_json(files[name].read_bytes())
