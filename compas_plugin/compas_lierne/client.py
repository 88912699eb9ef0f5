"""Asks the Lierne service for vaults, studies and files."""

from __future__ import annotations

import os
import uuid
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from numbers import Real
from pathlib import Path
from typing import Any, Optional

from compas.data import Data, json_dumps
from compas.geometry import Geometry

from compas_lierne.connection import Connection, refusal
from compas_lierne.errors import LierneError, invalid
from compas_lierne.problem import Problem
from compas_lierne.studies import Comparison, Convergence
from compas_lierne.vault import Vault

OnProgress = Optional[Callable[[dict[str, Any]], object]]

_DEFAULT_URL = "http://127.0.0.1:8642"
# Short, since on Windows Ctrl-C is felt only between requests. A job that ends is answered at once.
_POLL_SECONDS = 0.2
_CANCEL_SECONDS = 5
# Each format but SAF is named after the first word of its extension.
_LONG_EXTENSIONS = (".compas.json", ".blocks.csv", ".assembly.json", ".centring.dxf", ".members.csv")


class Client:
    """The service at `url`. LIERNE_URL and LIERNE_TOKEN stand in for arguments that are left out."""

    def __init__(self, url: str | None = None, token: str | None = None) -> None:
        self._service = Connection(
            url or os.environ.get("LIERNE_URL") or _DEFAULT_URL, token or os.environ.get("LIERNE_TOKEN")
        )

    def solve(self, problem: Problem | dict[str, Any], progress: OnProgress = None) -> Vault:
        """The vault of least load path. Ctrl-C, or an exception from `progress`, cancels the job.

        `progress` is given a dict of `round`, `active_members`, `load_path`, `volume`, `gap` and `seconds`.
        """
        return Vault.from_result(self._run(problem, progress))

    def batch(
        self, problems: Iterable[Problem | dict[str, Any]], progress: OnProgress = None
    ) -> list[Vault | LierneError]:
        """For each problem in turn, its vault or its refusal: one failure does not lose the others."""
        if isinstance(problems, (Problem, dict)):
            raise invalid("problems", "expected a list of problems. For one, use solve.")
        outcomes: list[Vault | LierneError] = []
        for problem in problems:
            try:
                outcomes.append(self.solve(problem, progress))
            except LierneError as error:
                outcomes.append(error)
        return outcomes

    def compare(self, problem: Problem | dict[str, Any], progress: OnProgress = None) -> Comparison:
        """The same problem by the force density method and by each connectivity."""
        return Comparison(self._run(problem, progress, study="compare"))

    def converge(
        self, problem: Problem | dict[str, Any], divisions: Iterable[int] = (), progress: OnProgress = None
    ) -> Convergence:
        """The same problem on each of these grids, or on a series that the service chooses."""
        if not isinstance(divisions, Iterable):
            raise invalid("divisions", "expected one number for each grid, as in [12, 16, 24].")
        return Convergence(self._run(problem, progress, study="converge", divisions=list(divisions)))

    def convert(self, source: Data | str | os.PathLike[str], **overrides: Any) -> Problem:
        """The problem in a drawing's file, or in a COMPAS mesh or graph with its supports and loads.

        `overrides` are the flags of `lierne convert`, as in `at=(4, 3)` or `layer={"A-ROOF": "boundary"}`.
        """
        if isinstance(overrides.get("layer"), dict):
            overrides["layer"] = [f"{name}={role}" for name, role in overrides["layer"].items()]
        if "at" in overrides:
            overrides["at"] = _picked(overrides["at"])
        filename, content = _file_of(source)
        query = {
            "filename": filename,
            **{key: value for key, value in overrides.items() if value is not None},
        }
        reading = self._service.ask("problem", dict, "POST", "/v1/convert", query=query, body=content)
        for warning in reading["warnings"]:
            warnings.warn(warning, stacklevel=2)
        problem = Problem.__from_data__(reading["problem"])
        problem._reading = reading.get("reading")
        return problem

    def export(self, vault: Vault, path: str | os.PathLike[str]) -> None:
        """Writes any file that `lierne solve -o` can, by the path's extension, whole or not at all."""
        if not isinstance(vault, Vault):
            raise invalid("vault", f"expected a Vault from solve, not this {type(vault).__name__}.")
        target = Path(path)
        if not target.suffix:
            raise invalid("path", "its extension chooses the format. Add one, as in vault.3dm.")
        extension = next(
            (each for each in _LONG_EXTENSIONS if target.name.lower().endswith(each)), target.suffix
        )
        name = "saf" if extension.lower() == ".xlsx" else extension.split(".")[1]
        content = self._service.send("POST", "/v1/export", {"format": name}, _json(vault.to_result()))
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            draft.write_bytes(content)
            draft.replace(target)
        except OSError as error:
            message = (
                f"{target} cannot be written ({error.strerror}). Is its folder there, and the file closed?"
            )
            raise LierneError("cannot_write", message) from None
        finally:
            with suppress(OSError):
                draft.unlink()

    def _run(self, problem: Problem | dict[str, Any], progress: OnProgress, **query: Any) -> dict[str, Any]:
        if not isinstance(problem, (Problem, dict)):
            raise invalid(
                None,
                f"Expected a compas_lierne.Problem, not this {type(problem).__name__}. Make one with "
                "Problem(...), or of a file or a mesh with Client.convert.",
            )
        body = _json(problem.__data__ if isinstance(problem, Problem) else problem)
        job = "/v1/jobs/" + self._service.ask("id", str, "POST", "/v1/jobs", query=query, body=body)["id"]
        try:
            status = self._follow(job, progress)
        except BaseException:
            with suppress(LierneError):
                self._service.send("DELETE", job, seconds=_CANCEL_SECONDS)
            raise
        if status["state"] != "done":
            raise refusal(status["error"] or {"code": "cancelled", "message": "The job was cancelled."})
        return status["result"]

    def _follow(self, job: str, progress: OnProgress) -> dict[str, Any]:
        reported = None
        while True:
            status = self._service.ask("state", str, "GET", job, query={"wait": _POLL_SECONDS})
            if progress and status["progress"] not in (None, reported):
                reported = status["progress"]
                progress(dict(reported))
            if status["state"] not in ("queued", "running"):
                return status


def _picked(at: Any) -> list[str] | None:
    """From one point or several, each as numbers or as text."""
    if at is None:
        return None
    points = [at] if isinstance(at, str) or any(isinstance(each, Real) for each in at) else at
    return [each if isinstance(each, str) else ",".join(map(str, list(each)[:2])) for each in points]


def _file_of(source: Data | str | os.PathLike[str]) -> tuple[str, bytes]:
    if isinstance(source, Geometry):
        raise invalid("source", "an outline needs no converting. Give it as Problem(outline).")
    if isinstance(source, Data):
        return "pattern.json", json_dumps(source).encode("utf-8")
    if not isinstance(source, (str, os.PathLike)):
        raise invalid(
            "source", f"expected a file's path, a Mesh or a Graph, not this {type(source).__name__}."
        )
    try:
        return Path(source).name, Path(source).read_bytes()
    except OSError as error:
        raise invalid(
            None, f"{Path(source).absolute()} cannot be read ({error.strerror}). Check its path."
        ) from None


def _json(data: dict[str, Any]) -> bytes:
    """COMPAS's encoder also takes numpy's numbers."""
    try:
        return json_dumps(data).encode("utf-8")
    except TypeError as error:
        raise invalid(None, f"Settings must be numbers, text or true and false. {error}.") from None
