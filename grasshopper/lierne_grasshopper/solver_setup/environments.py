"""Builds, replaces and removes the solver's environment.

Each is built in a new folder and recorded only once it has solved a vault, so a failure spoils nothing.
"""

import hashlib
import shutil
import sqlite3
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Optional

from lierne_grasshopper.runtime.files import change_record, recorded_python, solver_folder
from lierne_grasshopper.runtime.refusal import Refusal
from lierne_grasshopper.solver_setup.advice import GIGABYTES_NEEDED, full_disk_advice
from lierne_grasshopper.solver_setup.tools import Tools, rhinos_python

PYTHON_TO_FETCH = "3.12"
PYTHONS_THAT_SERVE = ">=3.11,<3.14"
SECONDS_FOR_SERVICE_TO_END = 15
# Only Lierne's promised names, since this script may outlive the release that it came with.
FIRST_SOLVE = (
    "import lierne; plan = [[0, 0], [4, 0], [4, 4], [0, 4]]; "
    "lierne.solve(dict(boundary=plan, supports=[dict(point=at) for at in plan], "
    "loads=[dict(pressure=1)], layout=dict(divisions=4), rise=1))"
)


def digest_of(wheel: Path) -> str:
    """Tells two builds of one version apart."""
    return hashlib.sha256(wheel.read_bytes()).hexdigest()


def own_environment() -> Optional[Path]:
    """The recorded one, if Setup built it."""
    python = Path(recorded_python() or "")
    return python.parents[1] if solver_folder() in python.parents else None


def was_interrupted() -> bool:
    return unfinished_mark().exists()


def unfinished_mark() -> Path:
    return solver_folder() / "unfinished"


def install_solver(wheel: Path, proxy_address: Optional[str], report: Callable[[str], None]) -> None:
    with sole_setup():
        remove_unused_environments()
        if shutil.disk_usage(solver_folder()).free < GIGABYTES_NEEDED * 1e9:
            raise Refusal(full_disk_advice())
        unfinished_mark().touch()
        try:
            python = build_environment(wheel, Tools(proxy_address), report)
            change_record(python=str(python), wheel=digest_of(wheel))
            shutil.rmtree(solver_folder() / "downloads", ignore_errors=True)
        finally:
            remove_unused_environments()
            unfinished_mark().unlink()


def build_environment(wheel: Path, tools: Tools, report: Callable[[str], None]) -> Path:
    """Gives its Python."""
    report("1 of 4: fetching the installer")
    uv = fetch_uv(tools)
    report("2 of 4: fetching Python")
    environment = Path(tempfile.mkdtemp(prefix="environment-", dir=solver_folder()))
    create = (uv, "venv", "--no-project", "--allow-existing", environment, "--python")
    try:
        tools.call(*create, PYTHON_TO_FETCH, "--managed-python")
    except Refusal as failed_download:
        # Python comes from another site than the libraries, and some networks allow only the second.
        try:
            tools.call(*create, PYTHONS_THAT_SERVE, "--no-python-downloads")
        except Refusal:
            raise Refusal(f"Python {PYTHON_TO_FETCH} could not be fetched. {failed_download}") from None
    python = environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    report("3 of 4: fetching the libraries")
    tools.call(uv, "pip", "install", "--python", python, "--only-binary", ":all:", wheel)
    report("4 of 4: compiling the solver")
    tools.call(python, "-c", FIRST_SOLVE)
    return python


def fetch_uv(tools: Tools) -> Path:
    """Into a folder of ours: nothing is added to Rhino's Python."""
    target = solver_folder() / "uv"
    shutil.rmtree(target, ignore_errors=True)
    options = ("--no-input", "--disable-pip-version-check", "--retries", "2", "--only-binary", ":all:")
    tools.call(rhinos_python(), "-m", "pip", "install", *options, "--target", target, "uv>=0.11,<1")
    for path in target.glob("*/uv*"):
        if path.name in ("uv", "uv.exe"):
            return path
    raise Refusal(f"The installer is missing from {target}. A virus scanner may have taken it.")


def remove_solver(report: Callable[[str], None]) -> None:
    with sole_setup():
        report("Removing")
        if own_environment() is not None:
            change_record(python=None, wheel=None)
        # The service ends once it is no longer recorded, and Windows keeps its files until then.
        deadline = time.monotonic() + SECONDS_FOR_SERVICE_TO_END
        shutil.rmtree(solver_folder(), ignore_errors=True)
        while solver_folder().exists():
            if time.monotonic() > deadline:
                raise Refusal(f"Some files in {solver_folder()} are in use. Start Rhino again.")
            time.sleep(0.5)
            shutil.rmtree(solver_folder(), ignore_errors=True)


def remove_unused_environments() -> None:
    """One that is still running may stay until the next time."""
    for environment in set(solver_folder().glob("environment-*")) - {own_environment()}:
        shutil.rmtree(str(environment), ignore_errors=True)


@contextmanager
def sole_setup() -> Iterator[None]:
    """SQLite's is the standard library's one lock that every system has, and that a crash lets go of."""
    solver_folder().mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(solver_folder().with_name("setup.lock"), timeout=0)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if "locked" not in str(error):
                raise
            raise Refusal("Setup is at work in another Rhino. Let it finish.") from None
        yield
