"""The memory guard's measure. A stand-in plays macOS's library, with the layout of its header."""

import ctypes
import os
from types import SimpleNamespace

import psutil
import pytest

from lierne.service.workers import memory

FOOTPRINT_OFFSET = 72
HUGE = 2**40


@pytest.mark.parametrize("status", [0, -1])
def test_compressed_pages_count_where_the_system_tells_of_them(monkeypatch, status):
    def proc_pid_rusage(pid, flavour, usage):
        assert (pid, flavour, ctypes.sizeof(usage._obj)) == (os.getpid(), 0, 96)
        ctypes.c_uint64.from_buffer(usage._obj, FOOTPRINT_OFFSET).value = HUGE
        return status

    monkeypatch.setattr(memory, "_libproc", lambda: SimpleNamespace(proc_pid_rusage=proc_pid_rusage))
    expected = psutil.Process().memory_info().rss if status else HUGE
    assert memory.memory_of(os.getpid()) == pytest.approx(expected, rel=0.1)
