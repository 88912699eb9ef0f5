"""Reads a request's body whatever its Content-Type says, off the event loop."""

import re
from typing import Any

from fastapi import Request
from starlette.concurrency import run_in_threadpool

from lierne.errors import invalid
from lierne.problem import Problem
from lierne.service.job_store import job_store_of
from lierne.service.nesting import parse_shallow

_FILE_NAME = re.compile(rb"[^\n{]{1,260}\.(json|3dm|dxf|obj)", re.IGNORECASE)
_DRAWING = re.compile(rb"3D Geometry File Format|AutoCAD Binary DXF|\s*(?:0\s+SECTION|999\s|v [-\d])")
_HOW = "Send the file's contents as the body, as with `curl --data-binary @FILE`."


async def read_bytes(request: Request) -> bytes:
    body = await request.body()
    if not body:
        raise invalid(None, f"The request has no body. {_HOW}")
    if request.headers.get("content-type", "").startswith("multipart/") and body.startswith(b"--"):
        raise invalid(None, f"The body is a form. {_HOW}")
    if _FILE_NAME.fullmatch(body):
        raise invalid(None, f"The body is only a file's name. {_HOW}")
    return body


async def read_drawing(request: Request) -> bytes:
    body = await read_bytes(request)
    is_from_curl = request.headers.get("content-type") == "application/x-www-form-urlencoded"
    if is_from_curl and not re.search(rb"[\r\n]|\A\W*[{\[]", body):
        raise invalid(None, f"The file has lost its line ends, as it does with `curl -d`. {_HOW}")
    return body


async def read_json(request: Request) -> Any:
    body = await read_bytes(request)
    if _DRAWING.match(body):
        raise invalid(None, "The body is a drawing. POST /v1/convert makes a problem of it.")
    return await run_in_threadpool(parse_shallow, body, job_store_of(request).limits.max_nesting)


async def read_problem(request: Request) -> Problem:
    data = await read_json(request)
    keys = set(data) if isinstance(data, dict) else set()
    if keys - {"reading"} == {"problem", "warnings"}:
        # The answer of /v1/convert, which a caller with only curl cannot take apart.
        data = data["problem"]
    elif keys == {"error"}:
        raise invalid(None, "The body is an error that an earlier request saved. Read it, and mend that one.")
    elif keys >= {"load_path", "members", "forces"}:
        raise invalid(None, "The body is a result, not a problem. POST /v1/export?format=NAME writes it out.")
    return await run_in_threadpool(Problem.model_validate, data)
