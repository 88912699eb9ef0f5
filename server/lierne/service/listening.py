"""Opens the service's port, or says plainly what holds it."""

import errno
import json
import socket
import sys
from http.client import HTTPConnection, HTTPException

from lierne.errors import LierneError

_LOOPBACK_FOR = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}


def url_of(host: str, port: int) -> str:
    """Where a program on this machine finds a service that listens on `host`."""
    host = _LOOPBACK_FOR.get(host, host)
    if ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}"


def listen(host: str, port: int) -> socket.socket:
    # Without the protocol named, asyncio leaves Nagle's algorithm on, and answers wait 40 ms.
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.socket(family, proto=socket.IPPROTO_TCP)
    try:
        if sys.platform == "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
        listener.listen()
    except OSError as error:
        listener.close()
        if error.errno == errno.EADDRINUSE:
            raise _port_in_use(host, port) from None
        raise LierneError(
            "invalid_option",
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another --host or --port.",
        ) from None
    return listener


def _port_in_use(host: str, port: int) -> LierneError:
    if version := _lierne_version_at(_LOOPBACK_FOR.get(host, host), port):
        message = f"Lierne {version} is already running at {url_of(host, port)}. Use that one, stop it, or"
    else:
        message = f"Port {port} is in use by another program, not Lierne. Close that program, or"
    return LierneError("port_in_use", f"{message} choose another port with --port.")


def _lierne_version_at(host: str, port: int) -> str | None:
    connection = HTTPConnection(host, port, timeout=2)
    try:
        connection.request("GET", "/v1/health")
        health = json.loads(connection.getresponse().read(1000))
        return str(health["version"]) if health["service"] == "lierne" else None
    except (OSError, HTTPException, ValueError, LookupError, TypeError):
        return None
    finally:
        connection.close()
