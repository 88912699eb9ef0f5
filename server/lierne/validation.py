"""Field types for the problem, and pydantic's complaints put in a user's words."""

from collections.abc import Sequence
from difflib import get_close_matches
from types import NoneType
from typing import Annotated, Any, ClassVar, Self, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    model_validator,
)
from pydantic_core import PydanticCustomError

from lierne.errors import LierneError, invalid

# Far beyond any building, and small enough that cubes and squares of it stay finite.
LARGEST = 1e15


def complaint(message: str, key: str | None = None) -> PydanticCustomError:
    """What a validator raises to blame `key`, or the record itself."""
    return PydanticCustomError("lierne", "{message}", {"message": message, "key": key})


def _refuse_booleans(value: Any) -> Any:
    if isinstance(value, bool):
        raise complaint("expected a number, not true or false")
    return value


def _fold_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


AnyCase = BeforeValidator(_fold_case)
NotBoolean = BeforeValidator(_refuse_booleans)
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST), NotBoolean]
Positive = Annotated[float, Field(ge=1 / LARGEST, le=LARGEST), NotBoolean]
Index = Annotated[int, Field(ge=0), NotBoolean]
Point = Annotated[list[Number], Field(min_length=2, max_length=3)]
Vector = Annotated[list[Number], Field(min_length=3, max_length=3)]
Polyline = Annotated[list[Point], Field(min_length=2)]
Polygon = Annotated[list[Point], Field(min_length=3)]


class Record(BaseModel):
    """A part of the problem. An unknown key is an error that suggests the nearest known one."""

    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, frozen=True, use_attribute_docstrings=True, defer_build=True
    )

    before_known_keys: ClassVar[str] = "The keys here are"

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        known = list(cls.model_fields)
        for key in data if isinstance(data, dict) else ():
            if key not in known:
                name = str(key).encode("utf-8", "replace").decode()[:80]
                near = get_close_matches(name.lower(), known, n=1, cutoff=0.5)
                if near:
                    raise complaint(f'unknown key. Did you mean "{near[0]}"?', name)
                raise complaint(f"unknown key. {cls.before_known_keys} {', '.join(known)}.", name)
        return data


class Request(Record):
    """A record that stands alone. Bad input raises `LierneError`, however it is built."""

    def _check(self) -> None:
        """Raise a `complaint` about the whole. A subclass's own validator would escape the rewording."""

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        self._check()
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _refuse_in_our_words(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        try:
            return handler(data)
        except ValidationError as error:
            raise as_refusal(error) from None


def type_at(record: type[Record], path: str) -> Any:
    """The type, with its bounds, of a value given at a path such as `layout.spacing` or `loads[].force`."""
    step, _, rest = path.partition(".")
    field = record.model_fields[step.removesuffix("[]")]
    if rest:
        (inner,) = records_in(field.annotation)
        return type_at(inner, rest)
    annotation: Any = field.annotation
    if NoneType in get_args(annotation):
        annotation = get_args(annotation)[0]
    if field.metadata:
        return Annotated[annotation, *field.metadata]
    return annotation


def records_in(annotation: Any) -> list[type[Record]]:
    """The records that a field holds, however they are wrapped in lists and options."""
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return [annotation]
    return [record for part in get_args(annotation) for record in records_in(part)]


def field_path(location: Sequence[str | int]) -> str:
    """`("supports", 2, "point")` as `supports[2].point`."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")


def as_refusal(error: ValidationError) -> LierneError:
    """The first of pydantic's complaints, as `invalid_problem` naming its field."""
    first = error.errors(include_url=False)[0]
    context = first.get("ctx", {})
    field = field_path([*first["loc"], *([context["key"]] if context.get("key") else [])]) or None
    given = first["input"]
    if isinstance(given, float) and given - given != 0:
        reason = f"expected a finite number, not {given}"
    elif context.get("ge") == 1 / LARGEST:
        reason = f"must be greater than 0, not {given}"
    elif first["type"] == "missing":
        reason = "this key is needed, and is missing"
    elif first["type"] in ("model_type", "model_attributes_type"):
        reason = "expected an object of keys and values, as in {...}"
    else:
        reason = first["msg"].replace("Input should", "should").replace(" after validation", "")
        reason = reason[0].lower() + reason[1:]
        if isinstance(given, str | int | float) and first["type"] != "lierne":
            reason += f" (got {given!a:.60})"
    return invalid(field, f"{field or 'The problem'}: {reason}{'' if reason[-1] in '.?' else '.'}")
