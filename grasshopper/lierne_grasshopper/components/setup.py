"""Installs, updates or removes Lierne's solver. Needed once on each computer, and it needs the internet.

Inputs:
    install: Wire in a Button and press it. Installs the solver in the background, or updates or repairs it.
    remove: Wire in a Button and press it. Removes all that "install" downloaded.
    port: Where the solver listens on this computer, if another program has 8642. It is remembered.
    proxy: Your network's proxy, as http://host:port, if it is not the one in the system's settings.
Outputs:
    ready: True when the solver is installed.
    status: What Setup is doing or has found, for a panel.
    examples: The folder that holds the example definitions.
"""

from pathlib import Path
from typing import Any, Optional

import scriptcontext  # pyright: ignore[reportMissingImports]
from Grasshopper.Kernel import GH_Document
from Rhino.Runtime import HostUtils

from lierne_grasshopper.runtime.canvas import is_off_canvas, show_refusal, this_component
from lierne_grasshopper.runtime.client import DEFAULT_PORT
from lierne_grasshopper.runtime.files import change_record, read_record, record_file, recorded_python
from lierne_grasshopper.runtime.memory import own_memory
from lierne_grasshopper.runtime.refusal import NotYet, Refusal
from lierne_grasshopper.solver_setup.environments import (
    digest_of,
    install_solver,
    own_environment,
    remove_solver,
    was_interrupted,
)
from lierne_grasshopper.solver_setup.task import SetupTask

TASK_KEY = "lierne.setup.1"
PRESS_INSTALL = 'Wire a Button into "install", and press it.'
MILLISECONDS_BETWEEN_LOOKS = 1000


def run(
    install: Optional[bool], remove: Optional[bool], port: Optional[int], proxy: Optional[str]
) -> tuple[Any, ...]:
    if this_component().RunCount > 1:
        raise Refusal("Give each input of Setup one value.")
    wants_install = was_pressed("install", install)
    wants_removal = was_pressed("remove", remove)
    if port is not None:
        record_port(port)
    wheel = packaged_wheel()
    folder = str(record_file().parent if wheel is None else wheel.with_name("misc"))
    task = scriptcontext.sticky.get(TASK_KEY)
    if (wants_install or wants_removal) and (task is None or task.finished.is_set()):
        task = start_install(wheel, proxy) if wants_install else SetupTask(remove_solver)
        scriptcontext.sticky[TASK_KEY] = task
    if task is not None and not task.is_reported:
        this_component().Message = task.progress
        look_again(task)
        return False, task.step, folder
    this_component().Message = ""
    try:
        return True, readiness(task, wheel), folder
    except Refusal as refusal:
        show_refusal(refusal)
        return is_installed(), str(refusal), folder


def was_pressed(name: str, value: Optional[bool]) -> bool:
    """Only a change counts, so that a definition saved with a toggle on does nothing when it is opened."""
    was_down = own_memory().get(name, True)
    own_memory()[name] = bool(value)
    return bool(value) and not was_down


def record_port(number: int) -> None:
    if not 1024 <= number <= 65535:
        raise Refusal(f'"port" is {number}. Give a number from 1024 to 65535.')
    if number != read_record().get("port", DEFAULT_PORT):
        try:
            change_record(port=number)
        except OSError as error:
            raise Refusal(f"{record_file()} could not be written ({error.strerror}).") from None


def packaged_wheel() -> Optional[Path]:
    for is_this_users in (True, False):
        for folder in HostUtils.GetActivePlugInVersionFolders(is_this_users):
            for wheel in Path(folder.FullName).glob("lierne-*.whl"):
                return wheel
    return None


def start_install(wheel: Optional[Path], address: Optional[str]) -> SetupTask:
    if wheel is None:
        raise Refusal(
            f"Lierne's package, which holds the solver, is not in {HostUtils.AutoInstallPlugInFolder(True)}. "
            "Drag its .yak file onto Rhino, and start Rhino again."
        )
    return SetupTask(lambda report: install_solver(wheel, (address or "").strip(), report))


def look_again(task: SetupTask) -> None:
    """Once it has ended well, the components that wait for a solver try again too."""
    component = this_component()

    def expire(document: GH_Document) -> None:
        component.ExpireSolution(False)
        task.is_reported = task.finished.is_set()
        if task.is_reported and task.failure is None:
            for solving in scriptcontext.sticky.get("lierne.branches.1", {}).values():
                waiting = solving.component
                if not is_off_canvas(waiting) and waiting.OnPingDocument().RuntimeID == document.RuntimeID:
                    waiting.ExpireSolution(False)

    callback = GH_Document.GH_ScheduleDelegate(expire)  # pyright: ignore (nested in .NET)
    component.OnPingDocument().ScheduleSolution(MILLISECONDS_BETWEEN_LOOKS, callback)


def is_installed() -> bool:
    return Path(recorded_python() or "").is_file()


def readiness(task: Optional[SetupTask], wheel: Optional[Path]) -> str:
    """Raises a `Refusal` if the user has something to do."""
    if task is not None and task.failure is not None:
        raise Refusal(f"{task.failure} To try again, press the button.")
    if was_interrupted():
        raise NotYet(f"The last set-up did not finish. {PRESS_INSTALL}")
    if not is_installed():
        raise NotYet(f"The solver is not installed. {PRESS_INSTALL}")
    if wheel is not None and own_environment() is not None and read_record().get("wheel") != digest_of(wheel):
        raise NotYet(f"The solver is from another release of Lierne than the package. {PRESS_INSTALL}")
    return f"Ready. The solver runs on {recorded_python()}."
