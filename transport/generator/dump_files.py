"""The tables from which `goldpipe replay --dump` prints a call's arguments."""

from .description import Call, Description
from .messages import Messages, Shape, TypedMessage
from .source_text import braced, namespace, source

_KINDS = {
    "GLbitfield": "kBits", "GLboolean": "kByte", "GLubyte": "kByte", "GLshort": "kShort",
    "GLbyte": "kSignedByte", "GLushort": "kUnsignedShort", "GLhalfNV": "kUnsignedShort",
    "GLdouble": "kDouble", "GLfloat": "kFloat", "GLenum": "kEnum", "GLint": "kSigned",
    "GLsizei": "kSigned", "GLfixed": "kSigned", "GLint64": "kWide",
    "GLuint64": "kWide", "std::int64_t": "kWide", "std::uint64_t": "kWide",
}
_ELEMENTS = {"GLfloat": "kFloats", "GLdouble": "kDoubles", "GLint": "kIntegers",
             "GLuint": "kIntegers", "GLfixed": "kIntegers", "GLenum": "kEnums", "GLchar": "kText"}


def _fields(call: Call, groups: set[str]) -> list[str]:
    parameters = {each.name: each for each in call.signature.parameters}

    def field(name: str, kind: str) -> str:
        group = parameters[name].group if name in parameters else ""
        if kind == "kSigned" and group in groups:
            kind = "kEnum"
        elif kind == "kSigned" and name == "param":
            kind = "kSignedOrEnum"
        return f'{{Op::k{call.name}, "{name}", Field::{kind}, "{group}"}}'

    fields = [field("name", "kUnsigned")] if call.created_kind else []
    fields += [field(name, _KINDS.get(wire_type, "kUnsigned"))
               for name, wire_type in call.code.read_scalars]
    for name, is_image in call.code.payload_names:
        fields += [field("offset", "kWide")] if is_image else []
        fields.append(field(name, _ELEMENTS.get(parameters[name].element, "kBytes")))
    return fields


_MESSAGE_KINDS = {"bool": "kUnsigned", "Name": "kUnsigned", "u32": "kUnsigned", "i32": "kSigned",
                  "i64": "kWide", "u64": "kWide", "GLenum": "kEnum"}


def _message_fields(message: TypedMessage, messages: Messages) -> list[str]:
    """As far as they are plain numbers. The rest is shown as its size."""
    shown = []
    for each in message.fields:
        if each.shape is not Shape.SCALAR or each.type not in _MESSAGE_KINDS:
            shown += messages.dump.get(each.type, [])
            break
        shown.append(each)
    return [f'{{Op::k{message.name}, "{each.name}", Field::{_MESSAGE_KINDS[each.type]}, '
            f'"{each.group}"}}' for each in shown]


def files(api: Description) -> dict[str, str]:
    groups = {group for each in api.enums for group in each.groups}
    fields = [field for call in api.calls if call.is_regular for field in _fields(call, groups)]
    fields += [field for each in api.typed.all for field in _message_fields(each, api.typed)]
    enums = [f'{{{each.value:#x}, "{each.name}", " {" ".join(each.groups)} "}}'
             for each in api.enums]
    lines = [*braced("static constexpr Field kFields[] = ", fields),
             *braced("static constexpr EnumName kEnums[] = ", enums),
             *braced("static constexpr Op kGlOpcodes[] = ",
                     [f"Op::k{call.name}" for call in api.calls if call.is_regular]),
             "const std::span<const Op> gl_opcodes = kGlOpcodes;",
             "const std::span<const Field> all_fields = kFields;",
             "const std::span<const EnumName> all_enums = kEnums;"]
    return {"launcher/capture/call_tables.cpp": source(
        ["launcher/capture/call_tables.h"], namespace("goldpipe::launcher", lines))}
