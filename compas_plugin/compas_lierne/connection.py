"""HTTP to the service. `http.client` knows nothing of system proxies, which would swallow a local call."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import urlencode, urlsplit

from compas_lierne.errors import LierneError


class Connection:
    def __init__(self, url: str, token: str | None) -> None:
        url = str(url)
        self.url = url if "://" in url else f"http://{url}"
        try:
            parts = urlsplit(self.url)
            self._host = parts.hostname or ""
            self._port = parts.port
            self._prefix = parts.path.rstrip("/")
            # A bare port would pass for a numeric host.
            is_valid = bool(self._host) and not self._host.isdecimal() and parts.scheme in ("http", "https")
        except ValueError:
            is_valid = False
        if not is_valid:
            raise LierneError("invalid_option", f"{url!r} is no address. Write it as http://HOST:PORT.")
        if token and not re.fullmatch(r"[!-~]+", token):
            raise LierneError("invalid_option", "The token must be ASCII, without spaces or line ends.")
        self._open = HTTPSConnection if parts.scheme == "https" else HTTPConnection
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}

    def send(
        self,
        method: str,
        path: str,
        query: Mapping[str, Any] | None = None,
        body: bytes | None = None,
        seconds: float = 600,
    ) -> bytes:
        """The answer's body. A refusal is raised in the service's words."""
        target = self._prefix + path
        if query:
            target += f"?{urlencode(query, doseq=True)}"
        try:
            with closing(self._open(self._host, self._port, timeout=seconds)) as connection:
                connection.request(method, target, body, self._headers)
                response = connection.getresponse()
                content = response.read()
        except (OSError, HTTPException) as error:
            raise LierneError(
                "unreachable",
                f"The Lierne service does not answer at {self.url} ({error}). Run `lierne serve` in a "
                "terminal and leave it open; if it runs elsewhere, set LIERNE_URL or give Client its url.",
            ) from None
        if response.status >= 300:
            raise refusal(self._parse(content, "error", dict)["error"])
        return content

    def ask(self, key: str, kind: type, method: str, path: str, **request: Any) -> dict[str, Any]:
        """The answer as a JSON object. One whose `key` is not of that `kind` cannot be Lierne's."""
        return self._parse(self.send(method, path, **request), key, kind)

    def _parse(self, content: bytes, key: str, kind: type) -> dict[str, Any]:
        try:
            answer = json.loads(content)
        except ValueError:
            answer = None
        if not isinstance(answer, dict) or not isinstance(answer.get(key), kind):
            raise LierneError(
                "unreachable",
                f"What answers at {self.url} is not Lierne. Use the address that `lierne serve` prints.",
            )
        return answer


def refusal(error: dict[str, Any]) -> LierneError:
    code = error.get("code", "unknown")
    message = error.get("message", str(error))
    return LierneError(code, message, error.get("field"), error.get("points") or ())
