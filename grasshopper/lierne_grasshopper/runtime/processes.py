"""What any program needs when it is started from inside Rhino."""

import os
import subprocess
import sys


def outside_environment() -> dict[str, str]:
    # Rhino sets PYTHONHOME and its kin for its own Python; another Python that inherits them cannot start.
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.upper().startswith(("PYTHON", "__PYVENV"))
    }
    return {**inherited, "PYTHONIOENCODING": "utf-8"}


def no_console() -> int:
    """As `creationflags`."""
    if sys.platform == "win32":
        return subprocess.CREATE_NO_WINDOW
    return 0
