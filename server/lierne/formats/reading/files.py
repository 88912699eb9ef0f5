"""From a file's bytes to a problem. A reader is imported only for a file that needs it."""

from typing import Any, NamedTuple

from lierne.errors import LierneError, invalid
from lierne.formats.reading.advice import Advice, Mention
from lierne.formats.reading.amend import amend
from lierne.formats.reading.overrides import Overrides
from lierne.formats.reading.parsers import DrawingFormat
from lierne.formats.reading.parsers.sniff import format_of
from lierne.formats.reading.text import parse_json
from lierne.problem import Problem

_NO_SUPPORTS = Advice(
    "The plan has no supports. Give ",
    Mention("supports", "boundary"),
    " to pin the whole outline, or ",
    Mention("supports", "corners"),
)
_NO_LOADS = Advice("The file gives no loads. Give a pressure in kN/m², as in ", Mention("pressure", "1"))
_NO_UNITS = Advice(
    "The file names no units, so it was read in metres. For others, give ", Mention("units", "mm"), "."
)


class Reading(NamedTuple):
    """A file's problem, and what the user should know about how it was read."""

    problem: Problem
    warnings: list[str]


class _Draft(NamedTuple):
    """What a file says, and how one of its kind would say what it lacks."""

    keys: dict[str, Any]
    for_supports: str
    for_loads: str


def read_problem(data: bytes, filename: str, overrides: Overrides | None = None) -> Reading:
    """The problem that a file holds. Raises `LierneError` and nothing else, whatever the bytes are."""
    overrides = overrides or Overrides()
    warnings: list[str] = []
    found = format_of(data, filename)
    if found == "json":
        draft = _from_json(parse_json(data), overrides, warnings)
    else:
        draft = _from_drawing(data, found, overrides, warnings)
    keys = amend(draft.keys, overrides, warnings)
    try:
        return Reading(Problem.model_validate(keys), list(dict.fromkeys(warnings)))
    except LierneError as error:
        if error.field in ("supports", "loads") and not keys.get(error.field):
            raise _what_is_missing(keys, draft) from None
        raise


def _from_json(document: Any, overrides: Overrides, warnings: list[str]) -> _Draft:
    if isinstance(document, dict) and str(document.get("dtype")).endswith("/Problem"):
        document = document.get("data")
    known = document.keys() if isinstance(document, dict) else set()
    if known >= {"load_path", "members", "forces"}:
        raise invalid(None, "This file is a result, not a problem. Give the file that it was solved from.")
    if known == {"error"}:
        raise invalid(None, "This file is a saved error message, not a problem. Give the problem itself.")
    if not known & {"boundary", "layout"}:
        from lierne.formats.reading.interpretation.compas import read_compas
        from lierne.formats.reading.parsers.compas import datastructures_in

        if datastructures_in(document):
            keys = read_compas(document, overrides, warnings)
            _warn_without_units(keys, overrides, warnings)
            return _Draft(keys, 'set "is_support" on the vertices that hold it', 'set "pz" on its vertices')
    if known & {"dtype", "scene"} or not isinstance(document, dict):
        raise invalid(
            None,
            "The JSON holds no problem, and no COMPAS mesh or graph. A problem is one object, as in "
            '{"boundary": [...], "supports": [...], "loads": [...]}.',
        )
    if (overrides.plan or 1) > 1:
        cause = f"There is no plan {overrides.plan}: a problem holds one."
        raise invalid("plan", Advice(cause, " Leave out ", Mention("plan"), "."))
    return _Draft(document, 'add "supports", as in [{"point": [0, 0]}]', 'add "loads": [{"pressure": 1}]')


def _from_drawing(data: bytes, found: DrawingFormat, overrides: Overrides, warnings: list[str]) -> _Draft:
    from lierne.formats.reading.interpretation.drawing_units import convert_units
    from lierne.formats.reading.interpretation.interpret import interpret
    from lierne.formats.reading.interpretation.upright import turn_upright

    drawing = found.parse(data)
    turn_upright(drawing)
    units = overrides.units or convert_units(drawing)
    warnings += drawing.remarks()
    keys = interpret(drawing, overrides.plan, warnings)
    if units:
        keys["units"] = units
    _warn_without_units(keys, overrides, warnings)
    return _Draft(keys, f'draw points or curves {found.on_a_layer} named "Supports"', "")


def _warn_without_units(keys: dict[str, Any], overrides: Overrides, warnings: list[str]) -> None:
    if "units" not in keys and not overrides.units:
        warnings.append(_NO_UNITS)


def _what_is_missing(keys: dict[str, Any], draft: _Draft) -> LierneError:
    """Both at once, so that the second is not a surprise after mending the first."""
    shell = keys.get("self_weight")
    otherwise = f"; or {draft.for_loads}" if draft.for_loads else ""
    about_loads = Advice(_NO_LOADS, otherwise, ".")
    if keys.get("supports"):
        return invalid("loads", about_loads)
    about_supports = Advice(_NO_SUPPORTS, f"; or {draft.for_supports}.")
    if keys.get("loads") or (isinstance(shell, dict) and shell.get("thickness")):
        return invalid("supports", about_supports)
    return invalid("supports", Advice(about_supports, " ", about_loads))
