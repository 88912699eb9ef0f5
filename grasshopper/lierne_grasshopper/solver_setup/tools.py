"""Runs pip, uv and the solver's Python, with their output in a log."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Optional, Union
from urllib.request import getproxies

from lierne_grasshopper.runtime.files import record_file, solver_folder
from lierne_grasshopper.runtime.processes import no_console, outside_environment
from lierne_grasshopper.runtime.refusal import Refusal
from lierne_grasshopper.solver_setup.advice import advice_for

SECONDS_PER_TOOL = 3600


def setup_log_file() -> Path:
    return record_file().with_name("setup.log")


def rhinos_python() -> Path:
    """Inside Rhino, `sys.executable` is Rhino itself."""
    versioned = f"python{sys.version_info.major}.{sys.version_info.minor}"
    homes = [Path(sys.base_prefix), *list(Path(os.__file__).parents)[1:3]]
    homes += sorted(Path.home().glob(".rhinocode/py3*-rh*"))
    for home in homes:
        for name in ("python.exe", versioned, f"bin/{versioned}"):
            if (home / name).is_file():
                return home / name
    raise Refusal(f"Rhino's own Python is not in {homes[0]}. Run Rhino's ScriptEditor command once.")


class Tools:
    def __init__(self, proxy_address: Optional[str]) -> None:
        folder = solver_folder()
        self.variables = {
            "UV_CACHE_DIR": str(folder / "downloads"),
            # An office that inspects its traffic puts its certificate in the system's store.
            "UV_SYSTEM_CERTS": "true",
            **outside_environment(),
            "UV_PYTHON_INSTALL_DIR": str(folder / "python"),
        }
        # `getproxies` also reads the system's settings, which Rhino on macOS has in place of variables.
        self.proxy_address = proxy_address or getproxies().get("https")
        if self.proxy_address:
            for name in ("HTTPS_PROXY", "HTTP_PROXY", "https_proxy", "http_proxy"):
                self.variables[name] = self.proxy_address
        if sys.platform == "win32":
            self.variables = {name.upper(): value for name, value in self.variables.items()}
        setup_log_file().parent.mkdir(parents=True, exist_ok=True)
        setup_log_file().write_bytes(b"")

    def call(self, *command: Union[str, Path]) -> None:
        """Raises a `Refusal` with advice if it fails."""
        start = setup_log_file().stat().st_size
        with setup_log_file().open("ab") as log:
            try:
                ended = subprocess.run(
                    [str(word) for word in command],
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    cwd=solver_folder(),
                    env=self.variables,
                    timeout=SECONDS_PER_TOOL,
                    creationflags=no_console(),
                )
            except subprocess.TimeoutExpired:
                raise Refusal(f"{command[0]} was stopped, since it had not ended in an hour.") from None
        if ended.returncode:
            output = setup_log_file().read_bytes()[start:].decode("utf-8", "replace")
            advice = advice_for(output, bool(self.proxy_address))
            raise Refusal(f"{advice} The details are in {setup_log_file()}.")
