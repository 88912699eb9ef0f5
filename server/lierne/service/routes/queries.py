"""Query parameters. As in a problem, an unknown one is an error that suggests the nearest."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, create_model, model_validator

from lierne.formats.reading import Overrides
from lierne.formats.reading.overrides import override_field
from lierne.formats.writing import FORMATS
from lierne.service.orders import Study
from lierne.settings import SETTINGS
from lierne.validation import Record, complaint


def _known_format(given: str) -> str:
    name = given.lower().removeprefix(".")
    if name not in FORMATS:
        raise complaint(f"should be one of {', '.join(FORMATS)}")
    return name


FormatName = Annotated[str, AfterValidator(_known_format), Field(json_schema_extra={"enum": [*FORMATS]})]


class Parameters(Record):
    # FastAPI warns about its own aliases when a model is built late.
    model_config = ConfigDict(defer_build=False)
    before_known_keys = "Settings go in the problem itself; the address takes"


class FormatQuery(Parameters):
    format: FormatName = "json"
    """The kind of file to answer with."""


def _split_at_commas(values: list[str]) -> list[str]:
    return [part for value in values for part in value.split(",")]


class ConvergeQuery(Parameters):
    divisions: Annotated[
        list[Annotated[int, Field(ge=1, le=10**9)]], Field(max_length=32), BeforeValidator(_split_at_commas)
    ] = []
    """The grids of a convergence study: repeated, or with commas between. Without it, Lierne chooses."""


class StudyQuery(ConvergeQuery):
    study: Study | None = None
    """Run this study on the problem, instead of one solve."""

    @model_validator(mode="after")
    def _divisions_have_a_use(self) -> Self:
        if self.divisions and self.study != "converge":
            raise complaint('belongs to study=converge. A problem has its own in "layout"', "divisions")
        return self


class WaitQuery(Parameters):
    wait: Annotated[float, Field(ge=0, le=3600)] = 0
    """Seconds to hold the answer back for, unless the job ends sooner."""


FileName = Annotated[
    str,
    Field(
        max_length=260,
        examples=["plan.obj"],
        description="The name that the file had, for when its contents leave doubt. Nothing is opened by it.",
    ),
]


class UploadQuery(Overrides):
    model_config = Parameters.model_config

    filename: FileName = ""


_SEEN_BY: dict[str, Any] = {name: override_field(SETTINGS[name]) for name in ("units", "layer", "up")}
_Viewing: Any = create_model("Viewing", __base__=Record, **_SEEN_BY)


class DrawingQuery(_Viewing):
    model_config = Parameters.model_config

    filename: FileName = ""
