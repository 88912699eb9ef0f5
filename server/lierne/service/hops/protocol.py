"""The shape of Hops's messages."""

import json
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from pydantic import BaseModel, NonNegativeFloat, ValidationError

from lierne.errors import invalid
from lierne.validation import as_refusal

MANY = 2**31 - 1

REQUEST_BODY = {
    "requestBody": {
        "required": True,
        "description": "As Hops writes it: `modelunits`, `absolutetolerance`, and a tree for each input.",
        "content": {"application/json": {"schema": {"type": "object", "required": ["values"]}}},
    }
}


class Item(BaseModel):
    """One value: its .NET type, and a string that holds its JSON."""

    type: str
    data: str


class Tree(BaseModel):
    """The values on one wire, by branch."""

    ParamName: str
    InnerTree: dict[str, list[Item]] = {}


class HopsRequest(BaseModel):
    """What Hops posts. Keys that later releases of Hops add are ignored."""

    modelunits: str | None = None
    absolutetolerance: NonNegativeFloat = 0
    values: list[Tree]

    @classmethod
    def read(cls, data: Any) -> "HopsRequest":
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            refusal = as_refusal(error)
            message = f"This is not a Hops request ({str(refusal).rstrip('.')}). Send a problem to /v1/solve."
            raise invalid(refusal.field, message) from None

    def items(self, name: str) -> list[Item]:
        """All of one input's values, whatever their paths."""
        trees = [tree.InnerTree for tree in self.values if tree.ParamName == name]
        return [item for tree in trees for branch in tree.values() for item in branch]

    def reply_path(self) -> str:
        """A path that no other request of the batch gets, so that each vault has a branch of its own.

        A request does not tell which inputs vary, so every path beyond a first branch has a part in it.
        """
        paths = [
            [int(index) for index in re.findall("[0-9]{1,9}", path)] or [0]
            for tree in self.values
            for path in tree.InnerTree
        ]
        telling = sorted(filter(any, paths), key=lambda path: (len(path), path), reverse=True)
        indices = [index for path in telling for index in path] or max(paths, key=len, default=[0])
        return "{" + ";".join(map(str, indices)) + "}"


def json_item(dotnet_type: str, value: Any) -> dict[str, str]:
    # Hops does not undo the escapes in a string.
    return {"type": dotnet_type, "data": json.dumps(value, ensure_ascii=False)}


def number_item(value: float) -> dict[str, str]:
    """Written as `125E-2`: Hops reads numbers in the user's locale, where `1.25` can mean 125."""
    mantissa, exponent = f"{Decimal(repr(value)):e}".split("e")
    whole, _, fraction = mantissa.partition(".")
    return {"type": "System.Double", "data": f"{int(whole + fraction)}E{int(exponent) - len(fraction)}"}


def xyz(point: Sequence[float]) -> dict[str, float]:
    return dict(zip("XYZ", [*point, 0.0], strict=False))
