"""The messages that are not GL calls, as transport/api/messages.toml types them."""

import re
import tomllib
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any

from .registry import DescriptionError

_FIELD = re.compile(r"(?P<type>\w+)(:(?P<group>\w+))?(?P<many>\[\])? (?P<name>[a-z_]+)")
_OPTIONS = {"fields", "reply", "feed", "unread", "aside"}


class Shape(Enum):
    SCALAR = auto()
    ARRAY = auto()  # Of scalars.
    TEXT = auto()
    LIST = auto()  # Of texts or of records.
    BULK = auto()


@dataclass(frozen=True)
class Field:
    name: str
    shape: Shape
    type: str  # As the description spells it, or its element.
    element: str  # The same in C++.
    group: str  # Of the enums that it takes.


@dataclass(frozen=True)
class TypedMessage:
    name: str
    scope: str
    fields: list[Field]
    reply: list[Field] | None
    feed: list[Field] | None
    is_unread: bool
    is_aside: bool


class Messages:
    def __init__(self, path: Path) -> None:
        table: dict[str, Any] = tomllib.loads(path.read_text(encoding="utf-8"))
        self._scalars: dict[str, str] = table.pop("scalars")
        self.records: dict[str, list[Field]] = {}
        for name, text in table.pop("records").items():
            self.records[name] = self._fields(name, text, {Shape.BULK})
        self.dump = {name: self._fields(name, text, set())
                     for name, text in table.pop("dump").items()}
        self.all = [self._message(scope, name, options)
                    for scope, messages in table.items() for name, options in messages.items()]
        names = [message.name for message in self.all]
        if twice := sorted({name for name in names if names.count(name) > 1}):
            raise DescriptionError(f"more than one message is called {', '.join(twice)}")

    def _message(self, scope: str, name: str, options: dict[str, Any]) -> TypedMessage:
        if unknown := sorted(options.keys() - _OPTIONS):
            raise DescriptionError(f"{name}: there is no option {', '.join(unknown)}")

        def from_host(key: str) -> list[Field] | None:
            if key not in options:
                return None
            fields = self._fields(name, options[key], set())
            # The guest takes bulk bytes straight from the pipe, after the other fields are read.
            if any(each.shape is Shape.BULK for each in fields[:-1]):
                raise DescriptionError(f"{name}: bulk must be the last field of a {key}")
            return fields

        # The host checks the size of all that it reads, and has no such reader for a list.
        fields = self._fields(name, options.get("fields", ""), {Shape.LIST, Shape.TEXT})
        return TypedMessage(name, scope, fields, from_host("reply"), from_host("feed"),
                            options.get("unread", False), options.get("aside", False))

    def _fields(self, owner: str, text: str, forbidden: set[Shape]) -> list[Field]:
        fields = [self._field(owner, each.strip()) for each in text.split(",") if text]
        for each in fields:
            if each.shape in forbidden:
                raise DescriptionError(f"{owner}.{each.name}: no such field can go that way")
        return fields

    def _field(self, owner: str, text: str) -> Field:
        match = _FIELD.fullmatch(text)
        if not match:
            raise DescriptionError(f"{owner}: '{text}' is not of the form 'TYPE name'")
        kind, is_many = match["type"], bool(match["many"])
        if kind in self._scalars and not (is_many and kind == "bool"):
            shape, element = Shape.ARRAY if is_many else Shape.SCALAR, self._scalars[kind]
        elif kind == "text":
            shape, element = Shape.LIST if is_many else Shape.TEXT, "std::string"
        elif kind == "bulk" and not is_many:
            shape, element = Shape.BULK, ""
        elif kind in self.records and is_many:
            shape, element = Shape.LIST, f"wire::{kind}"
        else:
            raise DescriptionError(f"{owner}: the type in '{text}' is not known")
        return Field(match["name"], shape, kind, element, match["group"] or "")
