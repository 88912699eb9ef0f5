"""Lierne finds a vault in pure compression: ribs of least material, a shell or a gridshell.

The names below are the library's public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lierne.errors import LierneError
    from lierne.pipeline import solve
    from lierne.problem import Problem
    from lierne.result import Progress, Result

__version__ = "0.2.0"
__all__ = ["LierneError", "Problem", "Progress", "Result", "solve"]

# Loaded on first use, so that `lierne --help` does not wait for numpy.
_HOMES = {
    "LierneError": "errors",
    "Problem": "problem",
    "Progress": "result",
    "Result": "result",
    "solve": "pipeline",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lierne' has no attribute {name!r}")
    return getattr(import_module(f"lierne.{_HOMES[name]}"), name)
