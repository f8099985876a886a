"""The facts in Khronos's gl.xml: each call's signature, and what provides it."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .patterns import Patterns

VENDOR_SUFFIX = re.compile(r"(OES|EXT|KHR|NV|ANGLE|APPLE|MESA|ARM|IMG|QCOM|ARB|ATI|AMD|SGIS|IBM)$")

# Other names of the same types.
_PLAIN_TYPES = {
    "GLcharARB": "GLchar", "GLclampd": "GLdouble", "GLclampf": "GLfloat", "GLclampx": "GLfixed",
    "GLDEBUGPROCARB": "GLDEBUGPROC", "GLDEBUGPROCKHR": "GLDEBUGPROC", "GLhandleARB": "GLuint",
    "GLint64EXT": "GLint64", "GLintptrARB": "GLintptr", "GLsizeiptrARB": "GLsizeiptr",
    "GLuint64EXT": "GLuint64",
}


class DescriptionError(Exception):
    """The API's description is wrong or incomplete."""


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str
    length: str | None
    object_class: str | None
    group: str  # Of the enums that it takes.

    @property
    def is_pointer(self) -> bool:
        return "*" in self.type

    @property
    def is_const(self) -> bool:
        return self.type.startswith("const")

    @property
    def element(self) -> str:
        """The type that is left without pointers and const."""
        return re.sub(r"const|[* ]", "", self.type)


@dataclass(frozen=True)
class Provider:
    """One name of a call, and the version (as 31 for 3.1) or the extension that defines it."""

    symbol: str
    profiles: frozenset[str]  # Of "es", "core" and "compatibility".
    version: int = 0
    extension: str = ""


@dataclass(frozen=True)
class Enum:
    value: int
    name: str
    groups: list[str]


@dataclass
class Signature:
    name: str
    result: str
    parameters: list[Parameter]
    providers: list[Provider] = field(default_factory=list)

    @property
    def symbols(self) -> list[str]:
        """The call's own symbol, then those of its aliases."""
        return list(dict.fromkeys([f"gl{self.name}", *(each.symbol for each in self.providers)]))

    def has(self, parameter: str) -> bool:
        return any(each.name == parameter for each in self.parameters)


def _name_of(declaration: Element) -> str:
    return declaration.findtext("name", "")


def _type_of(declaration: Element) -> str:
    text = "".join(declaration.itertext()).removesuffix(_name_of(declaration)).strip()
    return re.sub(r"\w+", lambda word: _PLAIN_TYPES.get(word[0], word[0]), text)


def _read_signature(command: Element) -> Signature:
    def class_of(parameter: Element) -> str | None:
        return "program" if parameter.findtext("ptype") == "GLhandleARB" else parameter.get("class")

    prototype = command[0]
    parameters = [
        Parameter(_name_of(each), _type_of(each), each.get("len"), class_of(each),
                  each.get("group", ""))
        for each in command.findall("param")
    ]
    return Signature(_name_of(prototype).removeprefix("gl"), _type_of(prototype), parameters)


def _takes_the_same(one: Signature, other: Signature) -> bool:
    return all(own.element.replace("sizei", "int") == others.element.replace("sizei", "int")
               or own.name == "internalformat"
               for own, others in zip(one.parameters, other.parameters))


class Registry:
    """gl.xml, narrowed to the versions and extensions that `features` has for each API."""

    def __init__(self, path: Path, features: Mapping[str, Mapping[str, Sequence[str]]]) -> None:
        root = ElementTree.parse(path).getroot()
        self._commands = {_name_of(each[0]): each for each in root.findall("commands/command")}
        self._enums = {each.get("name"): each for each in root.iter("enum")
                       if "value" in each.attrib}
        self._removed = {each.get("name") for each in root.findall("feature/remove/command")}
        sources = {each.get("name"): each for each in root.findall("feature")}
        for version in (each for api in features.values() for each in api["versions"]):
            if version not in sources:
                raise DescriptionError(f"gl.xml has no version {version}")
        sources |= {each.get("name"): each for each in root.findall("extensions/extension")}
        # gl.xml leaves out a few extensions that add neither a call nor an enum.
        self._sources = [(api, sources[name]) for api, lists in features.items()
                         for name in [*lists["versions"], *lists["extensions"]] if name in sources]

    def _required(self, tag: str) -> Iterator[tuple[str, Element, frozenset[str]]]:
        """Each name, with its version or extension and the profiles that have it."""
        for api, source in self._sources:
            for block in source.findall("require"):
                own_api = block.get("api")
                if own_api and own_api.startswith("gles") != (api == "es"):
                    continue
                profiles = {"core", "compatibility"}
                profiles = {"es"} if api == "es" else profiles & {block.get("profile")} or profiles
                for name in (each.attrib["name"] for each in block.findall(tag)):
                    is_removed = name in self._removed and source.get("number", "4") < "3.2"
                    yield name, source, frozenset(profiles - {"core"} if is_removed else profiles)

    def signatures(self, not_aliases: Patterns[bool], pinned: Collection[str]) -> list[Signature]:
        """One for each call, under its pinned name, or else that without a vendor's suffix.

        Names are one call if gl.xml says so, or if they differ only in that suffix.
        """
        calls: dict[tuple[str, int], list[Signature]] = {}
        for symbol, source, profiles in self._required("command"):
            command = self._commands[symbol]
            signature = _read_signature(command)
            if source.tag == "feature":
                version = int(source.attrib["number"].replace(".", ""))
                signature.providers = [Provider(symbol, profiles, version=version)]
            else:
                signature.providers = [Provider(symbol, profiles, extension=source.attrib["name"])]
            alias = command.find("alias")
            stem = VENDOR_SUFFIX.sub("", symbol if alias is None else alias.attrib["name"])
            key = symbol if not_aliases.find(signature.name) else stem
            calls.setdefault((key, len(signature.parameters)), []).append(signature)
        return sorted((self._join(names, pinned) for names in calls.values()),
                      key=lambda call: call.name)

    @staticmethod
    def _join(names: list[Signature], pinned: Collection[str]) -> Signature:
        call = min(names, key=lambda each: (each.name not in pinned,
                                            bool(VENDOR_SUFFIX.search(each.name))))
        for other in names:
            if not _takes_the_same(call, other):
                raise DescriptionError(f"{other.name} is no alias of {call.name}: see not_aliases")
        call.providers = list(dict.fromkeys(each.providers[0] for each in names))
        return call

    def limits(self) -> list[int]:
        """The enums that name an upper limit of the implementation."""
        return sorted({each.value for each in self.enums() if each.name.startswith("GL_MAX_")
                       and not each.name.startswith("GL_MAX_SHADER_COMPILER_THREADS")})

    def enums(self, api: str | None = None) -> list[Enum]:
        """Those of 32 bits, by value. Of one value's names, the core's come first.

        `api` narrows them to one of gl.xml's, such as "gles1".
        """
        names = dict.fromkeys(
            name for name, source, _ in self._required("enum")
            if not api or api in source.get("api", source.get("supported", "")).split("|"))
        enums = [Enum(int(self._enums[name].attrib["value"], 0), name,
                      re.findall(r"\w+", self._enums[name].get("group", ""))) for name in names]
        return sorted((each for each in enums if 0 <= each.value < 1 << 32),
                      key=lambda each: each.value)
