"""Reads a request's body whatever its Content-Type says, off the event loop."""

import re
from collections.abc import Sequence
from typing import Any

from fastapi import Request
from starlette.concurrency import run_in_threadpool

from lierne.errors import invalid
from lierne.service.job_store import job_store_of
from lierne.service.nesting import parse_shallow
from lierne.service.orders import Order, Study, order_from, sealed_order_from
from lierne.service.waiting import call_for

# Bytes. Parsing holds the interpreter, so no other request is answered meanwhile.
_LARGEST_READ_HERE = 500_000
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
    body = await _json_bytes(request)
    return await run_in_threadpool(parse_shallow, body, job_store_of(request).limits.max_nesting)


async def read_order(request: Request, study: Study | None = None, divisions: Sequence[int] = ()) -> Order:
    body = await _json_bytes(request)
    limits = job_store_of(request).limits
    if len(body) > _LARGEST_READ_HERE:
        return await call_for(request, sealed_order_from, body, study, divisions, limits)
    return await run_in_threadpool(order_from, body, study, divisions, limits)


async def _json_bytes(request: Request) -> bytes:
    body = await read_bytes(request)
    if _DRAWING.match(body[:1000]):
        raise invalid(None, "The body is a drawing. POST /v1/convert makes a problem of it.")
    return body
