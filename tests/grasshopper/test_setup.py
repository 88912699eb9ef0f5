"""Setup: once in earnest from a bare Python 3.9, and through each mishap with stand-ins for pip and uv."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from types import SimpleNamespace
from zipfile import ZipFile

import pytest

from lierne_grasshopper.runtime.files import read_record, record_file, recorded_python, solver_folder
from lierne_grasshopper.solver_setup.advice import advice_for
from tests.grasshopper.drawing import small_solve
from tests.live_service import INTERPRETER, free_port, is_listening, wait_until

# As uv 0.13 words them.
UV_OFFLINE = "error: Failed to fetch\n  cause: client error (Connect)\n  cause: dns error"
UV_DISK_FULL = "error: Failed to install\n  cause: No space left on device (os error 28)"


class Programs:
    """In place of pip, uv and the solver's Python. Each leaves the file that the next step needs."""

    def __init__(self):
        self.failures = {}
        self.steps = []
        self.may_go_on = threading.Event()
        self.may_go_on.set()

    def run(self, command, stdout, env, **options):
        step = self._step_of(command)
        self.steps.append(step)
        self.variables = env
        self.may_go_on.wait()
        if step in self.failures:
            stdout.write(self.failures[step].encode())
            return SimpleNamespace(returncode=1)
        if step == "uv":
            self._leave(Path(command[command.index("--target") + 1], "bin", "uv"))
        elif step.endswith("python"):
            self._leave(Path(command[command.index("--python") - 1], "bin", "python"))
        return SimpleNamespace(returncode=0)

    def _step_of(self, command):
        if command[1] == "venv":
            return "fetched python" if "--managed-python" in command else "own python"
        return {"-m": "uv", "pip": "libraries", "-c": "first solve"}[command[1]]

    def _leave(self, path):
        path.parent.mkdir(parents=True)
        path.touch()


@pytest.fixture
def setup(lone_canvas, tmp_path):
    """On the canvas, with a package installed whose wheel is never opened."""
    lone_canvas.package_folder = tmp_path
    (tmp_path / "lierne-1.2.3-py3-none-any.whl").write_bytes(b"first")
    placed = lone_canvas.place("Setup")
    lone_canvas.solve()
    return placed


@pytest.fixture
def programs(monkeypatch):
    stand_in = Programs()
    monkeypatch.setattr(subprocess, "run", stand_in.run)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    return stand_in


def press(setup, button, then_wait=True):
    for is_down in (True, False):
        setup.set(**{button: is_down})
        setup.canvas.solve()
    if then_wait:
        setup.canvas.settle()


def environments():
    return list(solver_folder().glob("environment-*"))


@pytest.mark.skipif(sys.version_info >= (3, 10), reason="slow, and meant for Rhino's Python")
def test_from_the_package_and_a_bare_python_39_to_a_vault_and_back(
    lone_canvas, port, quit_rhino, tmp_path, monkeypatch
):
    subprocess.run([INTERPRETER, "-m", "lierne", "grasshopper", "build", tmp_path], check=True)
    (package,) = tmp_path.glob("*.yak")
    lone_canvas.package_folder = lone_canvas.built = tmp_path / "packages" / "lierne"
    ZipFile(package).extractall(lone_canvas.package_folder)
    # The service looks for the record in the same home, while pip and uv keep their settings.
    monkeypatch.setenv("XDG_CONFIG_HOME", os.environ.get("XDG_CONFIG_HOME", os.path.expanduser("~/.config")))  # noqa: PTH111
    monkeypatch.setenv("HOME", str(Path.home()))
    monkeypatch.setenv("UV_PYTHON_DOWNLOADS", "never")
    monkeypatch.setenv("PATH", f"{Path(INTERPRETER).resolve().parent}{os.pathsep}{os.environ['PATH']}")
    # The solver is compiled for real, but without the optimising that takes most of the time.
    monkeypatch.setenv("NUMBA_OPT", "0")
    solve = small_solve(lone_canvas)
    setup = lone_canvas.place("Setup")
    lone_canvas.settle()
    assert "Setup" in solve.said("error") and setup.one("ready") is False

    press(setup, "install")
    assert setup.one("ready") is True, setup.one("status")
    assert solve.one("current") is True and solver_folder() in Path(recorded_python()).parents
    assert Path(setup.one("examples"), "lierne-first-vault.ghx").is_file()
    assert list(solver_folder().rglob("lierne/bundled_examples/pavilion.json"))

    press(setup, "remove")
    wait_until(lambda: not is_listening(port))
    assert not solver_folder().exists() and "not installed" in setup.said("warning")


def test_it_works_in_the_background_and_shows_its_step(setup, programs):
    assert "not installed" in setup.said("warning")
    programs.may_go_on.clear()
    press(setup, "install", then_wait=False)
    setup.canvas.idle_until(lambda: setup.Message.startswith("1 of 4"))
    press(setup, "install", then_wait=False)
    assert setup.one("ready") is False and recorded_python() is None
    programs.may_go_on.set()
    setup.canvas.settle()
    assert programs.steps == ["uv", "fetched python", "libraries", "first solve"]
    assert setup.one("ready") is True and recorded_python() in setup.one("status")
    assert setup.Message == "" and not setup.messages


@pytest.mark.parametrize(
    ("failures", "words"),
    [
        ({"fetched python": UV_OFFLINE, "own python": "No interpreter found"}, "seems to be offline"),
        ({"libraries": UV_OFFLINE}, "seems to be offline"),
        ({"libraries": UV_DISK_FULL}, "too full"),
        ({"libraries": "cause: invalid peer certificate: UnknownIssuer"}, "not trusted"),
        ({"libraries": "No solution found when resolving dependencies"}, "Apple silicon"),
        ({"first solve": "ImportError: DLL load failed"}, "A step failed"),
    ],
)
def test_a_failure_is_explained_and_spoils_nothing_and_a_second_try_works(setup, programs, failures, words):
    press(setup, "install")
    working = recorded_python()
    programs.failures = failures
    press(setup, "install")
    assert words in setup.said("error") and str(record_file().with_name("setup.log")) in setup.said("error")
    assert recorded_python() == working and Path(working).is_file() and len(environments()) == 1

    programs.failures = {}
    press(setup, "install")
    assert not setup.messages and recorded_python() != working and len(environments()) == 1


def test_a_python_that_cannot_be_fetched_gives_way_to_the_computers_own(setup, programs):
    programs.failures = {"fetched python": UV_OFFLINE}
    press(setup, "install")
    assert setup.one("ready") is True and "own python" in programs.steps


def test_a_full_disk_is_noticed_before_anything_is_fetched(setup, programs, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**8))
        press(setup, "install")
    assert f"{solver_folder()} is too full" in setup.said("error") and programs.steps == []
    press(setup, "install")
    assert setup.one("ready") is True


def test_what_an_interrupted_set_up_left_is_named_and_cleared(setup, programs, tmp_path):
    programs.may_go_on.clear()
    press(setup, "install", then_wait=False)
    wait_until(lambda: programs.steps)
    (solver_folder() / "environment-half-built").mkdir()
    shutil.copytree(solver_folder(), tmp_path / "when Rhino quit")
    programs.may_go_on.set()
    setup.canvas.settle()
    shutil.rmtree(record_file().parent)
    shutil.copytree(tmp_path / "when Rhino quit", solver_folder())
    setup.canvas.sticky.clear()

    setup.solve()
    assert "did not finish" in setup.said("warning") and setup.one("ready") is False
    press(setup, "install")
    assert not setup.messages and environments() == [Path(recorded_python()).parents[1]]


def test_two_rhinos_do_not_set_up_at_once(setup, programs):
    record_file().parent.mkdir(parents=True)
    with closing(sqlite3.connect(solver_folder().with_name("setup.lock"))) as other_rhino:
        other_rhino.execute("BEGIN EXCLUSIVE")
        press(setup, "install")
    assert "another Rhino" in setup.said("error") and programs.steps == []


def test_a_new_package_asks_for_an_update_and_removing_keeps_the_port(setup, programs, tmp_path):
    press(setup.set(port=9000), "install")
    (tmp_path / "lierne-1.2.3-py3-none-any.whl").write_bytes(b"second")
    setup.solve()
    assert "another release" in setup.said("warning") and setup.one("ready") is True
    press(setup, "install")
    assert not setup.messages
    press(setup, "remove")
    assert read_record() == {"version": 1, "port": 9000} and not solver_folder().exists()


def test_a_python_of_the_users_own_is_never_removed(setup, programs):
    record_file().parent.mkdir(parents=True)
    record_file().write_text(json.dumps({"python": INTERPRETER}), encoding="utf-8")
    press(setup, "remove")
    assert recorded_python() == INTERPRETER and setup.one("ready") is True


def test_opening_a_definition_with_a_toggle_on_does_nothing(setup, programs):
    setup.canvas.place("Setup", install=True)
    setup.canvas.settle()
    assert programs.steps == []


def test_a_missing_package_and_a_bad_port_are_named(setup, programs, built):
    setup.canvas.package_folder = None
    setup.set(install=True).solve()
    assert str(built / "packages") in setup.said("error")
    setup.set(port=80).solve()
    assert "1024" in setup.said("error") and read_record() == {}


@pytest.fixture
def loopback_only(monkeypatch):
    """The real pip is sent to an index on this machine, at which nothing listens."""
    for name in [name for name in os.environ if name.startswith("PIP_") or name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_INDEX_URL", f"https://127.0.0.1:{free_port()}/simple")


@pytest.mark.usefixtures("loopback_only")
def test_pip_itself_offline(setup):
    press(setup, "install")
    assert "seems to be offline" in setup.said("error")


@pytest.mark.usefixtures("loopback_only")
def test_pip_itself_behind_a_proxy_that_wants_another_password(setup):
    asked = []

    class Proxy(BaseHTTPRequestHandler):
        def do_CONNECT(self):
            asked.append(self.path)
            self.send_error(407)

    with HTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        press(setup.set(proxy=f"http://me:secret@127.0.0.1:{proxy.server_port}"), "install", then_wait=False)
        setup.canvas.idle_until(lambda: setup.said("error"))
        proxy.shutdown()
    assert asked and "through the proxy" in setup.said("error")
    assert "secret" not in setup.said("error") + record_file().with_name("setup.log").read_text("utf-8")


def test_a_full_disk_is_known_in_any_language(home):
    assert "too full" in advice_for("[WinError 112] Espace insuffisant sur le disque", has_proxy=True)
