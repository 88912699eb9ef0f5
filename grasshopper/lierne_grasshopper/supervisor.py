"""`python -m lierne_grasshopper.supervisor PORT` runs the service until its own standard input closes.

Solve starts it this way so that it ends with Rhino, even after a crash: it has no window to close.
It also ends when Setup replaces or removes the solver.
Scripts in saved definitions name this module, so it must stay where it is.
"""

import os
import subprocess
import sys
import threading
from contextlib import suppress

from lierne_grasshopper.runtime.files import recorded_python

_SECONDS_BETWEEN_LOOKS = 0.5


def main(port: str) -> int:
    python_at_start = recorded_python()
    service = subprocess.Popen(
        [sys.executable, "-m", "lierne", "serve", "--port", port], stdin=subprocess.DEVNULL
    )

    def stop_when_rhino_ends() -> None:
        os.read(0, 1)
        service.terminate()

    threading.Thread(target=stop_when_rhino_ends, daemon=True).start()
    while recorded_python() == python_at_start:
        with suppress(subprocess.TimeoutExpired):
            return service.wait(_SECONDS_BETWEEN_LOOKS)
    service.terminate()
    return service.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
