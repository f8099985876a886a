"""The whole API: gl.xml's signatures joined with the side table."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from .messages import Messages
from .parameters import CARRIERS, default_carrier
from .registry import DescriptionError, Registry, Signature
from .rule import Code, Rule, kind_constant


@dataclass(frozen=True)
class Call:
    signature: Signature
    traits: frozenset[str]  # The lists of [calls] that name it.
    code: Code
    created_kind: str | None
    forgets: list[str]
    storage: str | None  # What it makes the driver allocate.

    @property
    def name(self) -> str:
        return self.signature.name

    @property
    def is_regular(self) -> bool:
        """Whether its encoder and decoder are generated."""
        return not self.traits & {"composed", "irregular"}

    @property
    def returns(self) -> bool:
        """Whether the driver's return value travels to the guest."""
        is_known = self.created_kind or "unanswered" in self.traits
        return self.signature.result != "void" and not is_known

    @property
    def has_reply(self) -> bool:
        return self.returns or bool(self.code.results) or "awaited" in self.traits


@dataclass(frozen=True)
class Message:
    """Anything that has an opcode."""

    name: str
    has_reply: bool
    needs_context: bool = True
    is_aside: bool = False
    opens_feed: bool = False


class Description:
    def __init__(self, registry_path: Path, table_path: Path, messages_path: Path) -> None:
        self._table: dict[str, Any] = tomllib.loads(table_path.read_text(encoding="utf-8"))
        self.typed = Messages(messages_path)
        api = self._table["api"]
        registry = Registry(registry_path, api["versions"], api["extensions"])
        signatures = registry.signatures(api["not_aliases"])
        self._check_names(signatures)

        self.extensions: list[str] = sorted(api["extensions"])
        self.limits = registry.limits()
        self.enums = registry.enums()
        self.calls = [self._describe(signature) for signature in signatures]
        self.messages = [
            Message(each.name, each.reply is not None, each.scope == "context", each.is_aside,
                    each.feed is not None)
            for each in self.typed.all
        ] + [Message(call.name, call.has_reply) for call in self.calls if call.is_regular]

    def _check_names(self, signatures: list[Signature]) -> None:
        """A misspelt entry would otherwise just have no effect."""
        names = {signature.name for signature in signatures}
        lists: list[Iterable[str]] = [*self._table["calls"].values(), self._table["creates"],
                                      self._table["forgets"], self._table["allocates"]]
        unknown = [name for each in lists for name in each if name not in names]
        paths = [f"{call.name}.{each.name}" for call in signatures for each in call.parameters]
        unknown += [pattern for pattern in self._table["parameters"]
                    if not any(fnmatchcase(path, pattern) for path in paths)]
        if unknown:
            raise DescriptionError(f"the table names what does not exist: {', '.join(unknown)}")
        typed = names & {each.name for each in self.typed.all}
        if odd := sorted(typed ^ set(self._table["calls"]["irregular"])):
            raise DescriptionError("a message has the name of a GL call if, and only if, that "
                                   f"call is irregular: {', '.join(odd)}")

    def _options(self, path: str) -> dict[str, Any]:
        matches = [options for pattern, options in self._table["parameters"].items()
                   if fnmatchcase(path, pattern)]
        if len(matches) > 1:
            raise DescriptionError(f"{path} matches more than one entry of the side table")
        return dict(matches[0]) if matches else {}

    def _describe(self, signature: Signature) -> Call:
        name = signature.name
        traits = frozenset(trait for trait, names in self._table["calls"].items() if name in names)
        code = Code()
        for parameter in [] if traits & {"composed", "irregular"} else signature.parameters:
            options = self._options(f"{name}.{parameter.name}")
            carrier = CARRIERS[options.pop("as")] if options else default_carrier(parameter)
            code += carrier(Rule(signature, parameter, **options))
        created = self._table["creates"].get(name)
        return Call(signature, traits, code, created and kind_constant(created),
                    self._table["forgets"].get(name, []), self._table["allocates"].get(name))
