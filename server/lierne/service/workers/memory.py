"""How much memory a process holds."""

import ctypes
import sys
from functools import cache
from typing import Any

import psutil


class _Usage(ctypes.Structure):
    """`rusage_info_v0` of macOS's <sys/resource.h>."""

    _fields_ = (
        ("uuid", ctypes.c_uint8 * 16),
        ("times_and_counts", ctypes.c_uint64 * 5),
        ("wired_size", ctypes.c_uint64),
        ("resident_size", ctypes.c_uint64),
        ("phys_footprint", ctypes.c_uint64),
        ("start_and_exit", ctypes.c_uint64 * 2),
    )


def memory_of(pid: int) -> int:
    """In bytes; 0 for a process that is gone."""
    try:
        resident = psutil.Process(pid).memory_info().rss
    except psutil.Error:
        return 0
    # macOS compresses pages as memory runs short, and they then count as resident no longer.
    usage = _Usage()
    if (library := _libproc()) and library.proc_pid_rusage(pid, 0, ctypes.byref(usage)) == 0:
        return max(resident, usage.phys_footprint)
    return resident


@cache
def _libproc() -> Any:
    return ctypes.CDLL("/usr/lib/libSystem.B.dylib") if sys.platform == "darwin" else None
