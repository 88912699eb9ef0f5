"""How the hot loops are compiled, and the threads that they run on."""

import hashlib
import logging
import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from threading import Event
from typing import Any, TypeVar

import numba
from numba.extending import register_jitable
from threadpoolctl import ThreadpoolController

Function = TypeVar("Function", bound=Callable[..., Any])
Answer = TypeVar("Answer")

# Past this the factorisation's pipeline is waiting on memory, not on cores.
_MOST_THREADS = 8
# The packages that hold kernels.
_PACKAGES = [Path(__file__).with_name(name) for name in ("brief", "form", "geometry", "optimize", "refine")]
_MARKS = (b"@kernel", b"@inner_kernel", b"@register_jitable", b"@_intrinsic", b"@overload")
_USER_CACHES = {"win32": ("LOCALAPPDATA", "~/AppData/Local"), "darwin": ("", "~/Library/Caches")}
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}
_KERNELS: list[Any] = []
_TUNED_FAILED = Event()


def kernel(function: Function) -> Function:
    """Compiled on first use and kept on disk. Sums may be reordered; NaN and infinity keep their meaning."""
    function.__qualname__ += f"_{_fingerprint()}"  # names the cache file
    _KERNELS.append(numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    return _KERNELS[-1]


def inner_kernel(function: Function) -> Function:
    """The same, for one that only kernels call.

    It is inlined, so that Numba can leave out counting references to its arrays. An early return keeps them.
    """
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def tuned_or_plain(tuned: Callable[[], Answer], plain: Callable[[], Answer]) -> Answer:
    """Each calls a kernel that raises nothing once compiled. If `tuned` fails, it is not tried again."""
    if _TUNED_FAILED.is_set():
        return plain()
    try:
        return tuned()
    except Exception as fault:  # noqa: BLE001
        answer = plain()
        logging.getLogger(__name__).warning("The tuned kernels did not compile: %s", fault)
        _TUNED_FAILED.set()
        return answer


def compiler_warnings() -> Iterator[str]:
    if _TUNED_FAILED.is_set():
        yield (
            f"The tuned kernels did not compile with Numba {numba.__version__}, so plain ones were used. "
            "They are slower, and as accurate. Please report this."
        )


@cache
def _fingerprint() -> str:
    """Numba checks only a kernel's own file, and would keep a stale copy of one that it calls."""
    sources = (path.read_bytes() for package in _PACKAGES for path in sorted(package.rglob("*.py")))
    compiled = [source for source in sources if any(mark in source for mark in _MARKS)]
    # Its files from another release are stale too, and must not pass for compiled.
    releases = f"{numba.__version__} {sys.version_info[:2]}".encode()
    return hashlib.sha256(b"".join([*compiled, releases])).hexdigest()[:8]


def is_compiled(package: str = "") -> bool:
    """Whether every kernel, or each in this package, is in memory or on disk, and ready to run."""
    waiting = {
        each.py_func.__qualname__
        for each in _KERNELS
        if each.py_func.__module__.startswith(package) and not each.signatures
    }
    for folder in _cache_folders():
        if waiting:
            files = " ".join(path.name for path in folder.rglob("*.nbi"))
            waiting = {name for name in waiting if f".{name}-" not in files}
    return not waiting


def _cache_folders() -> list[Path]:
    """Where Numba's manual says that it keeps them: as told, or beside the source, or in the user's cache."""
    if told := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(told)]
    variable, usual = _USER_CACHES.get(sys.platform, ("XDG_CACHE_HOME", "~/.cache"))
    return [Path(__file__).parent, Path(os.environ.get(variable, usual), "numba").expanduser()]


def thread_count() -> int:
    wanted = os.environ.get("LIERNE_THREADS", "")
    if wanted.isdecimal():
        return max(1, int(wanted))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)


@contextmanager
def side_by_side() -> Iterator[Callable[..., Future[Any]]]:
    """Gives a function that starts a task. Tasks start in order, and none outlives the block."""
    pool = _pool(os.getpid(), thread_count())
    futures = []

    def start(*call: Any) -> Future[Any]:
        futures.append(pool.submit(*call))
        return futures[-1]

    try:
        yield start
        for future in futures:
            future.result()
    finally:
        wait([future for future in futures if not future.cancel()])


@lru_cache(maxsize=_MOST_THREADS)
def _pool(process: int, threads: int) -> ThreadPoolExecutor:
    """Keyed by process too, since a forked child inherits the pool but not its threads."""
    return ThreadPoolExecutor(threads, thread_name_prefix="lierne")


@contextmanager
def serial_blas() -> Iterator[None]:
    """We share out the work ourselves, in a fixed order, so that no digit depends on the thread count."""
    with _blas("scipy.linalg" in sys.modules).limit(limits=1, user_api="blas"):
        yield


@cache
def _blas(has_scipy: bool) -> ThreadpoolController:
    """SciPy brings a BLAS of its own, which a controller made before it does not see."""
    return ThreadpoolController()
