"""What the things on a layer are: as the user says, or else as its name does."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from lierne.errors import invalid
from lierne.formats.reading.advice import Advice, Mention
from lierne.formats.reading.text import printable

Role = Literal["ignore", "symmetry", "roller", "pin", "hole", "tie", "boundary", "pattern"]
SUPPORT_ROLES: tuple[Role, ...] = ("pin", "roller", "symmetry")
WALL_WORDS = "partition wall"

# The first row that matches wins, so "Boundary supports" holds supports and "Hole dims" is ignored.
_WORDS: dict[Role, str] = {
    "ignore": "anno annotation defpoints diagram dim dimension note reaction text title titleblock",
    "symmetry": "symmetry",
    "roller": "roller",
    "pin": "abutment anchor pin pinned support",
    "hole": "courtyard hole oculus opening void",
    "tie": "tie",
    "boundary": "boundaries boundary outline perimeter",
    "pattern": "pattern",
}
# As in "Supports (see note 3)" and "Outline, note 3".
_REFERENCE = re.compile(r"(?<![a-z])(see|refer|per)[ _][^)\]]*|(?<![a-z])note[ _#]*\d+", re.IGNORECASE)
_DENIAL = re.compile(r"(?<![a-z])(no|non|not(?: an?)?|without)[ _-]+[a-z]+", re.IGNORECASE)
# What AutoCAD puts before the layers of an external reference.
_REFERENCED_FILE = re.compile(r".*\$\d+\$")
_FREE_OF = re.compile(r"(?<![a-z])(support|pin)s?[ _-]+free(?![a-z])", re.IGNORECASE)


class LayerRoles:
    """`given` is what the user says, each as `NAME=ROLE`."""

    def __init__(self, given: Iterable[str] = ()) -> None:
        self._given = {name.casefold(): role for name, role in map(_name_and_role, given)}

    def of(self, layer: str) -> Role | None:
        """A sublayer, written `Parent::Child`, has its parent's role unless it has one of its own."""
        if not self._given:
            return role_of(layer)
        lineage = _lineage(layer)
        if next(filter(None, map(self._given_to, lineage)), None) == "ignore":
            return "ignore"
        roles = (self._given_to(path) or role_of(_last_name(path)) for path in lineage)
        return next(filter(None, roles), None)

    def is_given(self, layer: str) -> bool:
        return bool(self._given) and self._given_to(layer) is not None

    def check_names(self, layers: Iterable[str]) -> None:
        """Refuses a name that is none of the file's `layers`."""
        layers = set(layers)
        paths = {path.casefold() for layer in layers for path in _lineage(layer)}
        if unknown := self._given.keys() - paths - set(map(_last_name, paths)):
            known = f"It has {layer_names(layers, most=40)}." if layers else "It has no layers."
            raise invalid("layer", f'The file has nothing on a layer "{printable(min(unknown))}". {known}')

    def _given_to(self, layer: str) -> Role | None:
        path = layer.casefold()
        return self._given.get(path) or self._given.get(_last_name(path))


@lru_cache(maxsize=4096)
def role_of(layer: str) -> Role | None:
    """By its name alone."""
    return next((role for name in reversed(layer.split("::")) for role in roles_in(name)), None)


def roles_in(name: str) -> list[Role]:
    """Every role that a name speaks of, the one that counts first."""
    name = _FREE_OF.sub(" ", _DENIAL.sub(" ", _last_name(name)))
    for telling in (_REFERENCE.sub(" ", name), name):
        if roles := [role for role, known in _WORDS.items() if has_word(telling, known)]:
            return roles
    return []


@lru_cache(maxsize=4096)
def has_word(name: str, known: str) -> bool:
    """Whether a word of `name` is one of those in `known`, in any letter case, singular or plural."""
    found = re.findall(r"[A-Za-z]+", name) + re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)
    words = {form for word in found for form in (word.lower(), word.lower().removesuffix("s"))}
    return not words.isdisjoint(known.split())


def layer_names(layers: Iterable[str], most: int = 5) -> str:
    """For a message: `layer "Walls"`, or `layers "Doors", "Walls"`."""
    names = [f'"{printable(name)}"' for name in sorted(set(layers))]
    noun = "layers" if len(names) > 1 else "layer"
    listed = ", ".join(names[:most])
    if len(names) > most:
        listed += f" and {len(names) - most} more"
    return f"{noun} {listed}"


def giving(layer: str, role: Role) -> Mention:
    """For advice: the setting that gives `layer` this role."""
    return Mention("layer", f"{printable(layer)}={role}")


def _name_and_role(given: str) -> tuple[str, Role]:
    name, equals, word = given.rpartition("=")
    word = word.strip().lower()
    role: Role | None = "ignore" if word == "ignore" else role_of(word)
    if not equals or not word.isalpha() or role is None:
        roles = ", ".join(reversed(_WORDS))
        opening = f'"{printable(given)}" gives no layer a role. The roles are {roles}, as in '
        raise invalid("layer", Advice(opening, giving("A-ROOF", "boundary"), "."))
    return name.strip(), role


def _lineage(layer: str) -> list[str]:
    """The layer, its parent, and so on."""
    names = layer.split("::")
    return ["::".join(names[:count]) for count in range(len(names), 0, -1)]


def _last_name(path: str) -> str:
    return _REFERENCED_FILE.sub("", path.rpartition("::")[2]).strip()
