"""Starts the service from inside Rhino when it is not running."""

import os
import subprocess
import sys
import threading
import time

from lierne_grasshopper.runtime.client import DEFAULT_PORT, Service
from lierne_grasshopper.runtime.files import log_file, recorded_python
from lierne_grasshopper.runtime.refusal import Refusal

STARTUP_SECONDS = 120
one_launch_at_a_time = threading.Lock()


def launch(service: Service) -> None:
    """Returns once the service answers."""
    command = "lierne serve" if service.port == DEFAULT_PORT else f"lierne serve --port {service.port}"
    remedy = f'Type "{command}" in a terminal and leave it open, then recompute.'
    if not service.is_local:
        raise Refusal(f"Nothing answers at {service.url} (LIERNE_URL). Start Lierne there, then recompute.")
    python = recorded_python()
    if python is None:
        raise Refusal(
            f"The Lierne service is not running. {remedy} "
            'To have it start by itself from now on, type "lierne grasshopper install".'
        )
    with one_launch_at_a_time:
        if service.is_running():
            return
        try:
            process = spawn_service(python, service.port)
        except OSError as error:
            raise Refusal(
                f"The Lierne service could not be started with {python} ({error.strerror}). {remedy} "
                'If Lierne has moved, type "lierne grasshopper install" again.'
            ) from None
        deadline = time.monotonic() + STARTUP_SECONDS
        while True:
            # Judged before the last look, since ours also ends when another component's took the port first.
            is_hopeless = process.poll() is not None or time.monotonic() > deadline
            if service.is_running():
                return
            if is_hopeless:
                raise Refusal(f"The Lierne service did not start; {log_file()} says why. {remedy}")
            time.sleep(0.1)


def spawn_service(python: str, port: int) -> "subprocess.Popen[bytes]":
    # Rhino sets PYTHONHOME and its kin for its own Python; another Python that inherits them cannot start.
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.upper().startswith(("PYTHON", "__PYVENV"))
    }
    no_console = 0
    if sys.platform == "win32":
        no_console = subprocess.CREATE_NO_WINDOW
    # Our end of this pipe is never closed: the system closes it when Rhino ends, and that stops the service.
    their_end, _ = os.pipe()
    with os.fdopen(their_end, "rb") as lifeline, log_file().open("wb") as log:
        return subprocess.Popen(
            [python, "-m", "lierne_grasshopper.supervisor", str(port)],
            stdin=lifeline,
            stdout=log,
            stderr=log,
            cwd=log_file().parent,
            env={**inherited, "PYTHONIOENCODING": "utf-8"},
            creationflags=no_console,
        )
