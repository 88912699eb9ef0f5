import os
import subprocess
from pathlib import Path

import pytest

from lierne_grasshopper.commands import build
from tests.grasshopper.canvas_stand_in import Canvas
from tests.live_service import behind_a_proxy, environment, free_port, service  # noqa: F401


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    build(folder, "1.2.3")
    return folder


@pytest.fixture
def home(tmp_path, monkeypatch):
    """Where the installer and the components look for the user's files."""
    folder = tmp_path / "Zoë's home"
    monkeypatch.setattr(Path, "home", lambda: folder)
    monkeypatch.setenv("APPDATA", str(folder / "Roaming"))
    monkeypatch.setenv("LOCALAPPDATA", str(folder / "Local"))
    return folder


@pytest.fixture
def lone_canvas(built, home, monkeypatch):
    """With no service. Its address is not one, so that no test can reach a service that it did not start."""
    monkeypatch.setenv("LIERNE_URL", "nowhere")
    monkeypatch.delenv("LIERNE_TOKEN", raising=False)
    canvas = Canvas(built)
    yield canvas
    canvas.close()


@pytest.fixture
def canvas(lone_canvas, request):
    request.getfixturevalue("environment")
    return lone_canvas


@pytest.fixture
def port(lone_canvas, monkeypatch):
    """Where the components look, and nothing listens."""
    number = free_port()
    monkeypatch.setenv("LIERNE_URL", f"http://127.0.0.1:{number}")
    return number


@pytest.fixture
def quit_rhino(monkeypatch):
    """Closes what the system closes when Rhino ends, and waits for what the components started."""
    started, held, popen, pipe = [], [], subprocess.Popen, os.pipe

    def noting_pipe():
        ends = pipe()
        held.append(ends[1])
        return ends

    def noting_process(*arguments, **options):
        monkeypatch.setattr(os, "pipe", pipe)
        started.append(popen(*arguments, **options))
        monkeypatch.setattr(os, "pipe", noting_pipe)
        return started[-1]

    def end():
        while held:
            os.close(held.pop())
        return [process.wait(60) for process in started]

    monkeypatch.setattr(subprocess, "Popen", noting_process)
    monkeypatch.setattr(os, "pipe", noting_pipe)
    yield end
    end()
