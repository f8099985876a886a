"""The whole API: gl.xml's signatures joined with the side table."""

import re
import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .messages import Messages
from .parameters import CARRIERS, default_carrier
from .patterns import Patterns, any_of
from .registry import DescriptionError, Registry, Signature
from .rule import Code, Rule, kind_constant

_WITHOUT_OPCODE = {"composed", "irregular", "refused"}


@dataclass(frozen=True)
class Call:
    signature: Signature
    traits: frozenset[str]  # The lists of [calls] that name it.
    code: Code
    created_kind: str | None
    forgets: list[str]
    storage: str | None  # What it makes the driver allocate.
    holding: str | None  # What makes the call, and accounts for what it keeps alive.
    note: str | None  # What the guest keeps of it.
    bound_form: str | None
    scalar_form: str | None  # It is sent as this call, which takes its array's values one by one.

    @property
    def name(self) -> str:
        return self.signature.name

    @property
    def is_regular(self) -> bool:
        """Whether its encoder and decoder are generated."""
        return not (self.traits & _WITHOUT_OPCODE or self.bound_form or self.scalar_form)

    @property
    def returns(self) -> bool:
        """Whether the driver's return value travels to the guest."""
        is_known = self.created_kind or "unanswered" in self.traits
        return self.signature.result != "void" and not is_known

    @property
    def has_reply(self) -> bool:
        return self.returns or bool(self.code.results) or "awaited" in self.traits

    @property
    def is_legal_in_primitive(self) -> bool:
        return bool(self.traits & {"vertices", "within_primitive"})


@dataclass(frozen=True)
class Message:
    """Anything that has an opcode."""

    name: str
    has_reply: bool
    needs_context: bool = True
    is_aside: bool = False
    opens_feed: bool = False
    is_legal_in_primitive: bool = False
    is_compiled: bool = False  # An open display list may take it.


@dataclass(frozen=True)
class Sources:
    registry: Path
    features: Path
    table: Path
    messages: Path


def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


class Description:
    def __init__(self, sources: Sources, pinned: Collection[str]) -> None:
        table, features = _read(sources.table), _read(sources.features)
        self._lists = {name: any_of(patterns)
                       for name, patterns in (table.pop("names") | table.pop("calls")).items()}
        self._tables = {name: Patterns[Any](rows) for name, rows in table.items()}
        self._pinned = pinned
        self.typed = Messages(sources.messages)
        registry = Registry(sources.registry, features)
        not_aliases = self._lists.pop("not_aliases")
        self._signatures = {each.name: each for each in registry.signatures(not_aliases, pinned)}

        self.extensions = {api: sorted(lists["extensions"]) for api, lists in features.items()}
        self.limits = registry.limits()
        self.enums = registry.enums()
        self.es1_enums = registry.enums("gles1")
        self.calls = [self._describe(signature) for signature in self._signatures.values()]
        self.messages = [
            Message(each.name, each.reply is not None, each.scope == "context", each.is_aside,
                    each.feed is not None)
            for each in self.typed.all
        ] + [Message(call.name, call.has_reply, is_legal_in_primitive=call.is_legal_in_primitive,
                     is_compiled=not (call.has_reply or "immediate" in call.traits))
             for call in self.calls if call.is_regular]
        self._check([not_aliases, *self._lists.values(), *self._tables.values()])

    def _check(self, all_patterns: list[Patterns[Any]]) -> None:
        if unused := sorted(each for patterns in all_patterns for each in patterns.unused):
            raise DescriptionError(f"the table names what does not exist: {', '.join(unused)}")
        typed = self._signatures.keys() & {each.name for each in self.typed.all}
        if odd := sorted(typed ^ {call.name for call in self.calls if "irregular" in call.traits}):
            raise DescriptionError("a message has the name of a GL call if, and only if, that "
                                   f"call is irregular: {', '.join(odd)}")

    def _scalar_form(self, call: Signature) -> str | None:
        """glVertex3f for glVertex3fv. A call that has an opcode keeps it."""
        other = self._signatures.get(re.sub(r"v([A-Z]*)$", r"\1", call.name), call)
        if other is call or call.name in self._pinned or not call.parameters[-1].is_const:
            return None
        *first, array = call.parameters
        length = int(array.length) if array.length and array.length.isdigit() else 0
        types = [each.type for each in first] + [array.element] * length
        return other.name if length and types == [each.type for each in other.parameters] else None

    def _describe(self, signature: Signature) -> Call:
        name = signature.name
        traits = frozenset(trait for trait, names in self._lists.items() if names.find(name))
        bound_form = self._tables["bound_forms"].find(name)
        scalar_form = None if traits & _WITHOUT_OPCODE else self._scalar_form(signature)
        code = Code()
        if not (traits & _WITHOUT_OPCODE or bound_form or scalar_form):
            for parameter in signature.parameters:
                options = dict(self._tables["parameters"].find(f"{name}.{parameter.name}") or {})
                carrier = CARRIERS[options.pop("as")] if options else default_carrier(parameter)
                code += carrier(Rule(signature, parameter, **options))
        created = self._tables["creates"].find(name)
        storage = self._tables["allocates"].find(name)
        makes_image = storage is not None and not storage.startswith("buffer_store")
        return Call(signature, traits, code, created and kind_constant(created),
                    self._tables["forgets"].find(name) or [], storage,
                    self._tables["holds"].find(name),
                    "reshaping()" if makes_image else self._tables["notes"].find(name),
                    bound_form, scalar_form)
