"""What a parameter contributes to an encoder and to a decoder."""

import re
from dataclasses import dataclass, field

from .registry import DescriptionError, Parameter, Signature


@dataclass
class Code:
    """C++ fragments. Each list is joined with those of the call's other parameters."""

    # The guest's side.
    before_send: list[str] = field(default_factory=list)
    scalars: list[str] = field(default_factory=list)
    payloads: list[str] = field(default_factory=list)
    after_send: list[str] = field(default_factory=list)
    # The host's side. All scalars come before all payloads, whose sizes follow from them.
    read_scalars: list[tuple[str, str]] = field(default_factory=list)  # Names and types.
    guards: list[str] = field(default_factory=list)  # They make a scalar safe for the driver.
    read_payloads: list[str] = field(default_factory=list)
    before_call: list[str] = field(default_factory=list)
    arguments: list[str] = field(default_factory=list)
    after_call: list[str] = field(default_factory=list)
    results: list[str] = field(default_factory=list)
    # For a dump: whose each payload is, and whether an image's offset comes before it.
    payload_names: list[tuple[str, bool]] = field(default_factory=list)

    def __add__(self, other: "Code") -> "Code":
        return Code(**{name: own + getattr(other, name) for name, own in vars(self).items()})


@dataclass(frozen=True)
class Rule:
    """A parameter, with the options that the side table gives it."""

    call: Signature
    parameter: Parameter
    len: str | None = None
    optional: bool = False
    kind: str | None = None
    kind_by: str | None = None
    creates: bool = False
    adopts: bool = False
    deletes: bool = False
    use: str | None = None
    at_most: str | None = None
    shape: str | None = None
    written: str = "length"
    in_bytes: bool = False
    lengths: str = "nullptr"
    zero_terminates: bool = False

    @property
    def name(self) -> str:
        return self.parameter.name

    @property
    def element(self) -> str:
        return "std::byte" if self.parameter.element == "void" else self.parameter.element

    @property
    def nullability(self) -> str:
        return "Null::kPassedOn" if self.optional else "Null::kReadsAsZeros"

    @property
    def length(self) -> str:
        return (self.len or self.parameter.length or "").replace(" ", "")

    def fault(self, problem: str) -> DescriptionError:
        return DescriptionError(f"{self.call.name}.{self.name}: {problem}")

    def count(self) -> str:
        """The number of elements: a product of numbers, parameters and named size rules."""
        length = self.length.replace("COMPSIZE(pname)", "value_count(kind,pname)")
        factors = length.split("*")
        if not all(re.fullmatch(r"\w+|[a-z]\w+\([\w,]+\)", each) for each in factors):
            raise self.fault(f"the length '{length}' needs a `len` in the side table")
        first, *others = (each.replace("(kind,", "(context.kind,") for each in factors)
        return "*".join([f"Size({first})", *others])

    def name_guards(self) -> list[str]:
        """A name that decides how many values there are must be one that the size rules know."""
        names = re.findall(r"(?:value|\(query)_count\(.*?(\w+)\)", self.count())
        names += ["pname"] if self.call.has("pname") else []
        return [f"{name} = known_or_none({name});" for name in names]

    def object_kind(self) -> str:
        kind = self.kind or self.parameter.object_class
        if not kind:
            raise self.fault("the object needs a `kind` in the side table")
        return kind_constant(kind)


def kind_constant(kind: str) -> str:
    """From a class in gl.xml, such as "vertex array", to its ObjectKind."""
    return "ObjectKind::k" + kind.replace("shader", "program").title().replace(" ", "")
