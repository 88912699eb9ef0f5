import json
import sys
from types import SimpleNamespace

import pytest

from lierne_grasshopper import commands
from lierne_grasshopper.runtime import files

MAC_RHINO = "Library/Application Support/McNeel/Rhinoceros"
MAC_USER_OBJECTS = "Plug-ins/Grasshopper (b45a29b1-4343-4035-989e-044e8580d9cf)/UserObjects"


@pytest.fixture
def run_on(monkeypatch, home):
    def pretend(platform, base_prefix=r"C:\Python312"):
        system = SimpleNamespace(platform=platform, executable=sys.executable, base_prefix=base_prefix)
        for module in (commands, files):
            monkeypatch.setattr(module, "sys", system)

    return pretend


def files_in(folder):
    return {path for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("platform", "user_objects", "record"),
    [
        ("win32", "Roaming/Grasshopper/UserObjects", "Roaming/Lierne/grasshopper.json"),
        (
            "darwin",
            f"{MAC_RHINO}/8.0/{MAC_USER_OBJECTS}",
            "Library/Application Support/Lierne/grasshopper.json",
        ),
    ],
)
def test_install_and_uninstall_touch_only_our_files(run_on, home, platform, user_objects, record):
    run_on(platform)
    theirs = {home / user_objects / "Lierne_My_Own.ghuser", (home / record).with_name("my-vault.gh")}
    for path in theirs:
        path.parent.mkdir(parents=True)
        path.write_bytes(b"mine")

    written = commands.install("1.2.3")
    assert home / user_objects / "Lierne_Solve.ghuser" in written
    assert files_in(home) == {*written, *theirs}
    assert json.loads((home / record).read_bytes()) == {"version": 1, "python": sys.executable}
    assert files.recorded_python() == sys.executable

    assert set(commands.uninstall()) == set(written)
    assert files_in(home) == theirs
    assert commands.uninstall() == []


def test_a_mac_gets_the_components_for_each_rhino_from_8_on(run_on, home):
    run_on("darwin")
    for version in ("7.0", "8.0", "9.0", "packages"):
        (home / MAC_RHINO / version).mkdir(parents=True)
    commands.install("1.2.3")
    assert {path.parents[3].name for path in home.rglob("Lierne_Solve.ghuser")} == {"8.0", "9.0"}


def test_the_stores_python_is_refused_since_rhino_would_not_see_its_files(run_on, home):
    store = (
        r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_3.12.2800.0_x64__qbz5n2kfra8p0"
    )
    run_on("win32", store)
    with pytest.raises(OSError, match=r"Microsoft Store.*\.yak"):
        commands.install("1.2.3")
    assert not home.exists()


def test_the_commands_keep_what_setup_recorded(run_on):
    run_on("win32")
    built_by_setup = str(files.solver_folder() / "environment-1" / "Scripts" / "python.exe")
    files.change_record(python=built_by_setup, port=9000)
    commands.uninstall()
    assert files.recorded_python() == built_by_setup
    commands.install("1.2.3")
    assert files.read_record() == {"version": 1, "python": sys.executable, "port": 9000}


def test_elsewhere_install_points_to_build(run_on, home):
    run_on("linux")
    with pytest.raises(OSError, match="lierne grasshopper build"):
        commands.install("1.2.3")
    assert not home.exists()
