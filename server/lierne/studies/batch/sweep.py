"""One value of a problem, taken through a list or a range."""

import json
import math
import re
from typing import Any, NamedTuple

from lierne.errors import invalid
from lierne.problem import Problem

MOST_VALUES = 10_000
_PATH = re.compile(r"[a-z_]+(\.[a-z_]+|\[\d{1,9}\])*")
_FORMS = "Write KEY=A,B,C or KEY=FROM:TO:COUNT, such as rise=2,3,4 or loads[0].pressure=1:5:9."


class Sweep(NamedTuple):
    key: str
    values: list[Any]


def parse_sweep(text: str) -> Sweep:
    key, _, values = (part.strip() for part in text.partition("="))
    key = key.lstrip("-").replace("-", "_").lower()
    items = [_value(item.strip()) for item in re.split("[,:]", values)]
    if not _PATH.fullmatch(key) or "" in items:
        raise invalid("--sweep", f"{text!a:.80} is not a sweep. {_FORMS}")
    if ":" in values:
        if values.count(":") != 2 or [type(item) in (int, float) for item in items] != [True] * 3:
            raise invalid("--sweep", f"{values!a:.80} is not a range of three numbers. {_FORMS}")
        first, last, count = items
        if not (isinstance(count, int) and 2 <= count <= MOST_VALUES):
            raise invalid(
                "--sweep", f"A range ends in how many values it has, 2 to {MOST_VALUES:,}. {_FORMS}"
            )
        items = [_value(f"{first + (last - first) * step / (count - 1):.12g}") for step in range(count)]
    return Sweep(key, list(dict.fromkeys(items)))


def _value(text: str) -> Any:
    """A number, a share written with %, true or false, or else the word itself."""
    if text.lower() in ("true", "false"):
        return json.loads(text.lower())
    try:
        number = float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        return text
    if not math.isfinite(number):
        return text
    if number.is_integer() and abs(number) < 2**53:
        return int(number)
    return number


def with_value(problem: Problem, path: str, value: Any) -> Problem:
    """`problem` with `value` at a path such as `supports[2].point[2]`. A point in plan gains its z."""
    data = problem.to_dict()
    steps = [int(step) if step.isdigit() else step for step in re.findall(r"\w+", path)]
    holder: Any = data
    try:
        for step in steps[:-1]:
            holder = holder.setdefault(step, {}) if isinstance(step, str) else holder[step]
        if steps[-1] == 2 and isinstance(holder, list) and len(holder) == 2:
            holder.append(0)
        holder[steps[-1]] = value
    except (AttributeError, LookupError, TypeError):
        raise invalid("--sweep", f"The problem has no {path}. Counting starts at 0.") from None
    return Problem.model_validate(data)
