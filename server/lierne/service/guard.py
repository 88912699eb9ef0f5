"""Stands before every route: turns away strangers and oversized bodies, and sets the browser's rules."""

import asyncio
from contextlib import suppress

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lierne.errors import LierneError
from lierne.service.access import Access
from lierne.service.errors.responses import refuse
from lierne.service.limits import MEGABYTE, Limits, how_to_raise

_POLICY = (
    "default-src 'none'; script-src {code}; style-src {code}; img-src 'self' data: blob:; font-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
DRAIN_SECONDS = 5


class Guard:
    def __init__(self, app: ASGIApp, access: Access, limits: Limits) -> None:
        self._app = app
        self._access = access
        self._limits = limits

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        try:
            self._access.check(scope["path"], request.headers)
            unread = [{"type": "http.request", "body": await self._read_body(request)}]
        except LierneError as error:
            await _turn_away(request, error, send)
            return
        except ClientDisconnect:
            return

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        async def send_with_rules(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_browser_rules(scope["path"]))
            await send(message)

        # Files are sent whole, as HTTP allows: Starlette would refuse a bad range in its own words.
        headers = [header for header in scope["headers"] if header[0] != b"range"]
        await self._app({**scope, "headers": headers}, replay, send_with_rules)

    async def _read_body(self, request: Request) -> bytes:
        self._check_size(int(request.headers.get("content-length", 0)))
        body = bytearray()
        async for chunk in request.stream():
            body += chunk
            self._check_size(len(body))
        return bytes(body)

    def _check_size(self, size: int) -> None:
        if size > self._limits.max_body_mb * MEGABYTE:
            raise LierneError(
                "too_large",
                f"The request is larger than {self._limits.max_body_mb:g} MB. Send only the plan's own "
                f"geometry, or {how_to_raise('max_body_mb')}.",
            )


def _browser_rules(path: str) -> Headers:
    # FastAPI starts Swagger UI from an inline script.
    code = "'self' 'unsafe-inline'" if path == "/docs" else "'self'"
    return Headers(
        {
            "Content-Security-Policy": _POLICY.format(code=code),
            "X-Content-Type-Options": "nosniff",
            "Cache-Control": "no-cache",
        }
    )


async def _turn_away(request: Request, error: LierneError, send: Send) -> None:
    response = refuse(request, error, 413 if error.code == "too_large" else None)
    await send(
        {"type": "http.response.start", "status": response.status_code, "headers": response.raw_headers}
    )
    await send({"type": "http.response.body", "body": response.body, "more_body": True})
    # Many clients read nothing until they have sent everything, and would see only a broken connection.
    with suppress(TimeoutError):
        async with asyncio.timeout(DRAIN_SECONDS):
            while (await request.receive()).get("more_body"):
                pass
    await send({"type": "http.response.body"})
