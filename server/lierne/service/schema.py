"""What FastAPI cannot infer for the OpenAPI schema, since the routes read their own bodies."""

from typing import Any

DESCRIPTION = """Finds a vault in pure compression: ribs of least material, a shell or a gridshell.

`units` applies to geometry alone; all else is in kN, kN/m, kN/m², MPa, m² and m³. z is up, a load given as
one number acts downward, and compression is positive. Every error is
`{"error": {"code", "message", "field", "points"}}`."""

_SQUARE = [[0, 0], [12, 0], [12, 12], [0, 12]]
_PROBLEMS = {
    "corners": {
        "summary": "A 12 m square on its four corners",
        "value": {
            "boundary": _SQUARE,
            "supports": [{"point": corner} for corner in _SQUARE],
            "loads": [{"pressure": 2.5}],
            "stress": 5,
            "layout": {"divisions": 8},
        },
    },
    "courtyard": {
        "summary": "A roof on walls, round an opening, with snow on one half",
        "value": {
            "boundary": _SQUARE,
            "holes": [[[4, 4], [8, 4], [8, 8], [4, 8]]],
            "supports": [{"curve": [*_SQUARE, _SQUARE[0]]}],
            "loads": [{"pressure": 2.5}, {"pressure": 1, "region": [[0, 0], [6, 0], [6, 12], [0, 12]]}],
            "layout": {"spacing": 2},
        },
    },
}
_PLAN_AS_OBJ = "v 0 0 0\nv 12 0 0\nv 12 12 0\nv 0 12 0\nf 1 2 3 4\n"


def _body(media_type: str, description: str, **content: Any) -> dict[str, Any]:
    return {"requestBody": {"required": True, "description": description, "content": {media_type: content}}}


PROBLEM_BODY = _body(
    "application/json", "The problem.", schema={"$ref": "#/components/schemas/Problem"}, examples=_PROBLEMS
)
RESULT_BODY = _body("application/json", "A solve's result.", schema={"$ref": "#/components/schemas/Result"})
FILE_BODY = _body(
    "application/octet-stream",
    "The file's bytes, not a form.",
    schema={"type": "string", "format": "binary"},
    examples={"square": {"summary": "A square, for filename=plan.obj", "value": _PLAN_AS_OBJ}},
)
