"""What only a real process shows: imports, encodings, terminals, signals and pipes."""

import errno
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile

import pytest

from lierne import Result
from lierne.cli.console import is_closed_pipe
from tests.statics import assert_stands, square_on_corners

LIERNE = [sys.executable, "-m", "lierne"]
HOLDING_LIERNE = [sys.executable, Path(__file__).with_name("holding_command.py")]
posix_only = pytest.mark.skipif(
    sys.platform == "win32", reason="Windows has no os.openpty to type Ctrl-C into"
)


def run(*arguments, **environment):
    """What the command printed, and the packages that it imported."""
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1", **environment}
    ran = subprocess.run([*LIERNE, *arguments], capture_output=True, check=True, env=environment)
    packages = set(re.findall(r"^import time:.*\| +(\w+)", ran.stderr.decode(), re.MULTILINE))
    assert "lierne" in packages
    return ran.stdout, packages


def test_help_imports_nothing_heavy():
    out, packages = run("--help")
    assert b"solve" in out
    assert not packages & {"numpy", "pydantic", "rich", "fastapi"}


def test_a_small_solve_imports_only_what_it_needs_and_prints_on_an_ascii_console(square):
    out, packages = run("solve", square, "-o", "gewölbe.json", "-o", "vault.obj", PYTHONIOENCODING="ascii")
    assert not packages & {"matplotlib", "rich", "cvxpy", "compas", "ezdxf", "rhino3dm", "fastapi"}
    assert all(words in out for words in (b" m3 of members", b" kN.m ", b"Wrote gewolbe.json"))
    assert Path("gewölbe.json").is_file()


@posix_only
def test_a_terminal_shows_rounds_and_ctrl_c_keeps_the_best_vault_so_far(square):
    screen, terminal = os.openpty()
    process = subprocess.Popen(
        [*HOLDING_LIERNE, "solve", square, "--divisions", "16", "-o", "vault.json"],
        stdout=terminal,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
        # A test run in the background ignores SIGINT, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown, interrupted = b"", False
    with os.fdopen(screen, "rb", buffering=0) as reader, suppress(OSError):
        while piece := reader.read(4096):
            shown += piece
            if not interrupted and re.search(rb"Round 2, gap \S+%, \d+ s", shown):
                process.send_signal(signal.SIGINT)
                interrupted = True
    assert (interrupted, process.wait()) == (True, 0), shown.decode()
    assert b"Feasible" in shown
    assert_stands(square_on_corners(16), Result.model_validate_json(Path("vault.json").read_bytes()))


@pytest.mark.parametrize(
    ("line", "closed"),
    [("convert square.json", "stdout"), ("--help", "stdout"), ("convert missing.json", "stderr")],
)
def test_a_closed_pipe_is_quiet(square, monkeypatch, line, closed):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reading, writing = os.pipe()
    os.close(reading)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, closed: writing}
    ran = subprocess.run([*LIERNE, *line.split()], **streams)
    os.close(writing)
    assert (ran.returncode, ran.stdout or ran.stderr or b"") == (141, b"")


def test_an_invalid_argument_is_a_closed_pipe_only_if_it_names_no_file_and_there_is_a_pipe(monkeypatch):
    unnamed = OSError(errno.EINVAL, "Invalid argument")
    reading, writing = os.pipe()
    with os.fdopen(reading), os.fdopen(writing, "w") as pipe, TemporaryFile() as file:
        monkeypatch.setattr(sys, "stderr", file)
        monkeypatch.setattr(sys, "stdout", file)
        assert not is_closed_pipe(unnamed)
        monkeypatch.setattr(sys, "stdout", pipe)
        assert is_closed_pipe(unnamed)
        assert not is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "what?.json"))


def test_redirected_output_is_utf_8_whatever_the_system_prefers(square):
    square.write_text(json.dumps(square_on_corners(4, cases=[{"name": "Śnieg 雪"}])), encoding="utf-8")
    # That makes it ASCII on Linux. On Windows it is the code page, such as cp1252.
    out, _ = run("solve", square, LC_ALL="C", PYTHONUTF8="0", PYTHONIOENCODING="")
    assert all(words in out.decode() for words in ("Śnieg 雪", " m³ of members"))


def test_kernels_that_ribs_do_not_need_are_not_announced_as_compiling(square):
    script = """
import sys, lierne.cli, lierne.compiled

lierne.cli.main(["solve", sys.argv[1]])

@lierne.compiled.kernel
def never_needed(): pass

print("again", file=sys.stderr)
assert not lierne.compiled.is_compiled()
lierne.cli.main(["solve", sys.argv[1]])
"""
    Path("twice.py").write_text(script, encoding="utf-8")
    ran = subprocess.run([sys.executable, "twice.py", square], capture_output=True, check=True)
    assert b"Compiling" not in ran.stderr.partition(b"again")[2]
