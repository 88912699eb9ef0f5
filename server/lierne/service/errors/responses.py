"""Gives every error the one shape, and its HTTP status."""

import json
from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from lierne.errors import LierneError
from lierne.service.errors import failures
from lierne.service.models import Refusal
from lierne.validation import field_path

_STATUS = {
    "unauthorized": 401,
    "forbidden": 403,
    "not_found": 404,
    "cancelled": 409,
    "not_finished": 409,
    "busy": 429,
    "internal_error": 500,
    "worker_died": 500,
    "stopping": 503,
}
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}
_MEANINGS = {
    401: "The service has a token, and the request lacks it.",
    403: "The Host or Origin header is foreign.",
    404: "There is no such thing.",
    409: "The job has not finished, or was cancelled.",
    413: "The body is over the size limit.",
    422: "The input is invalid or too large, no such vault exists, or time ran out.",
    429: "The queue is full; try again after Retry-After seconds.",
    500: "The job's worker died, or Lierne has a fault.",
    503: "The service is shutting down.",
}
WORK_STATUSES = (413, 422, 429, 500, 503)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """The `responses` of a route that may refuse with these statuses."""
    return {status: {"model": Refusal, "description": _MEANINGS[status]} for status in statuses}


def refuse(
    request: Request, error: LierneError, status: int | None = None, headers: Mapping[str, str] | None = None
) -> Response:
    status = status or _STATUS.get(error.code, 422)
    content = error.to_dict()
    if request.scope["path"] == "/solve":
        # Hops shows its user nothing but these.
        content |= {"values": [], "errors": [error.message]}
    # Escaped to ASCII, since a message may quote a caller's broken Unicode.
    return Response(json.dumps(content), status, headers or _HEADERS.get(status), "application/json")


def add_handlers(app: FastAPI) -> None:
    @app.exception_handler(LierneError)
    async def refused(request: Request, error: LierneError) -> Response:
        return refuse(request, error)

    @app.exception_handler(RequestValidationError)
    async def bad_parameter(request: Request, error: RequestValidationError) -> Response:
        first = error.errors()[0]
        location = list(first["loc"][1:])
        if key := first.get("ctx", {}).get("key"):
            location.append(key)
        field = field_path(location) or None
        reason = first["msg"].replace("Input should", "should")
        if reason[-1] not in ".?":
            reason += "."
        message = f"{field or 'The request'}: {reason}"
        return refuse(request, LierneError("invalid_request", message, field))

    @app.exception_handler(HTTPException)
    async def no_such_route(request: Request, error: HTTPException) -> Response:
        code = "not_found" if error.status_code == 404 else "invalid_request"
        asked = f"{request.method} {request.scope['path']:.200}"
        allowed = (error.headers or {}).get("Allow")
        remedy = f"Try {allowed}, or see /docs." if allowed else "The routes are listed at /docs."
        message = f"{error.detail}: {asked}. {remedy}"
        return refuse(request, LierneError(code, message), error.status_code, error.headers)

    @app.exception_handler(Exception)
    async def own_fault(request: Request, fault: Exception) -> Response:
        return refuse(request, failures.internal(fault))
