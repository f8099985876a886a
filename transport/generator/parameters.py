"""The ways that a parameter can cross the pipe: a function for each `as` of the side table."""

import re
from collections.abc import Callable

from .registry import Parameter
from .rule import Code, Rule

# Types whose size depends on the guest's word size.
WIDENED = {"GLintptr": "std::int64_t", "GLsizeiptr": "std::int64_t"}


def _read(name: str, wire_type: str) -> list[tuple[str, str]]:
    return [(name, wire_type)]


def _use(rule: Rule) -> list[str]:
    """Tells the guest's record of a buffer what the call does with it: see gl/buffer_uses.h."""
    def first_of(*names: str) -> str | None:
        return next((each for each in names if rule.call.has(each)), None)

    holder = []
    if rule.use == "attach_to_array":
        holder = [first_of("vaobj") or "context.bound.vertex_array->name",
                  first_of("bindingindex", "index") or f"place_of(Op::k{rule.call.name})"]
    elif rule.use == "attach_to_texture":
        holder = [first_of("texture") or "bound_buffer_texture(context)"]
    return [f"{rule.use}({', '.join(['context', rule.name, *holder])});"] if rule.use else []


def scalar(rule: Rule) -> Code:
    """A number. With `at_most`, it is refused unless it is within that limit of the driver's."""
    wire_type = WIDENED.get(rule.parameter.type, rule.parameter.type)
    limit = [f"require_within(context, {rule.name}, {rule.at_most});"] if rule.at_most else []
    return Code(scalars=[f"{wire_type}{{{rule.name}}}"], read_scalars=_read(rule.name, wire_type),
                after_send=_use(rule), before_call=limit, arguments=[rule.name])


def start(rule: Rule) -> Code:
    """The first of `count` places. Mesa adds the two in 32 bits, so the sum must not wrap."""
    return scalar(rule) + Code(guards=[f"{rule.name} = std::min({rule.name}, kPastAnyPlace);"])


def count(rule: Rule) -> Code:
    """One that Mesa goes on to use though it is negative."""
    return scalar(rule) + Code(before_call=[f"require_count({rule.name});"])


def name(rule: Rule) -> Code:
    """An object's name.

    With `creates`, an unused name makes an object, as in glBindTexture, but not in the core
    profile. With `adopts` it does so only in the compatibility profile.
    """
    code = Code(scalars=[rule.name], read_scalars=_read(rule.name, "GuestName"))
    if rule.kind_by:
        code.arguments = [f"context.objects.find_by_identifier({rule.kind_by}, {rule.name})"]
        return code
    kind = rule.object_kind()
    if kind.endswith("Sync"):
        code.scalars = [f"number_of({rule.name})"]
        code.arguments = [f"context.objects.sync({rule.name})"]
    else:
        lookup = "find_or_create" if rule.creates else "find_or_adopt" if rule.adopts else "find"
        code.arguments = [f"context.objects.{lookup}({kind}, {rule.name})"]
    code.after_send = [f"adopt_name(context, {kind}, {rule.name});"] * rule.adopts + _use(rule)
    if rule.deletes:
        code.after_call = [f"context.objects.retire({kind}, {rule.name});"]
    return code


def names(rule: Rule) -> Code:
    """An array of objects' names."""
    kind = rule.object_kind()
    code = _input(rule, f"call.array<GuestName>({rule.count()}, {rule.nullability})")
    found = f"context.objects.find({kind}, {rule.name}).data()"
    code.arguments = [f"{rule.name}.data() ? {found} : nullptr" if rule.optional else found]
    if rule.deletes:
        code.after_send = [f"forget_names(context, {kind}, {rule.length}, {rule.name});"]
        # First, so that no other thread finds a name that the driver has forgotten.
        code.before_call = [f"const GLuint* const retired = {found};",
                            f"context.objects.retire({kind}, {rule.name});"]
        code.arguments = ["retired"]
    return code


def new_names(rule: Rule) -> Code:
    """The output of glGen*. The guest chooses the names, and so need not wait."""
    kind = rule.object_kind()
    code = _input(rule, f"call.array<GuestName>({rule.count()}, {rule.nullability})")
    code.before_send = [f"choose_names(context, {kind}, {rule.length}, {rule.name});"]
    code.after_send = ["context.announce();"]
    code.before_call = [f"context.objects.require_room({rule.name}.size());",
                        f"const auto generated = call.scratch<GLuint>({rule.name}.size());"]
    code.arguments = ["generated.data()"]
    code.after_call = [f"context.objects.add({kind}, {rule.name}, generated);"]
    return code


def image(rule: Rule) -> Code:
    """An EGLImage. Any thread may fill it or destroy it, so the call is ordered against them."""
    return Code(before_send=[f"const auto held = context.join_image(number_of({rule.name}));"],
                after_send=["context.announce_use(held.get());"],
                scalars=[f"number_of({rule.name})"],
                read_scalars=_read(rule.name, "wire::Handle"),
                before_call=[f"const auto held = context.find_image({rule.name});"],
                arguments=["held ? held->handle.get() : nullptr"])


def offset(rule: Rule) -> Code:
    """A pointer that stands for an offset into a buffer."""
    return Code(scalars=[f"offset_of({rule.name})"], read_scalars=_read(rule.name, "std::uint64_t"),
                arguments=[f"as_buffer_offset({rule.name})"])


def indices(rule: Rule) -> Code:
    """An offset into the element buffer. Indices in guest memory travel in a ClientDraw."""
    guard = f"if (!context.arrays.has_element_buffer()) drop_indices(count, {rule.name});"
    return offset(rule) + Code(before_call=[guard])


def indirect(rule: Rule) -> Code:
    """An offset into the buffer of draw commands. The guest itself reads those in its memory."""
    count = "maxdrawcount" if rule.call.has("maxdrawcount") else "drawcount"
    many = f", {count}, stride" if rule.call.has("stride") else ""
    return offset(rule) + Code(before_call=[f"require_indirect_buffer(context{many});"])


def _input(rule: Rule, reader: str) -> Code:
    size = f"({rule.count()} * sizeof({rule.element})).value()"
    return Code(payloads=[f"wire::Bytes({rule.name}, {size})"], payload_names=[(rule.name, False)],
                guards=rule.name_guards(), read_payloads=[f"const auto {rule.name} = {reader};"],
                arguments=[f"{rule.name}.data()"])


def array(rule: Rule) -> Code:
    """`len` values, copied out of the guest's reach before the driver sees them."""
    return _input(rule, f"call.array<{rule.element}>({rule.count()}, {rule.nullability})")


def attributes(rule: Rule) -> Code:
    """Names and values in pairs, up to GL_NONE. The host's copy ends in zeros whatever it holds."""
    return Code(payloads=[f"attribute_list({rule.name})"], payload_names=[(rule.name, False)],
                read_payloads=[f"const GLint* const {rule.name} = call.attributes();"],
                arguments=[rule.name])


def widened(rule: Rule) -> Code:
    """An array of offsets or sizes, which have 64 bits on the wire whatever the guest."""
    code = _input(rule, f"call.narrowed<{rule.element}>({rule.count()})")
    code.payloads = [f"Widened({rule.name}, {rule.count()})"]
    return code


def bulk(rule: Rule) -> Code:
    """`len` bytes that mean nothing to the driver, which reads them where they lie."""
    return _input(rule, f"call.bulk({rule.count()}, {rule.nullability})")


def _sides(rule: Rule) -> str:
    sides = [side for side in ("width", "height", "depth") if rule.call.has(side)]
    return "".join(f", {side}" for side in sides) + (", true" if "depth" in sides else "")


def _upload(rule: Rule, shape: str) -> Code:
    source = rule.name
    if rule.optional and rule.call.has("target"):
        source = f"is_proxy(target) ? nullptr : {source}"
    return Code(before_send=[f"const Upload upload(context, {shape}, {source});"],
                payloads=["upload.offset()", "upload"], payload_names=[(rule.name, True)],
                read_payloads=[
                    "const Upload::Source source{call.read<std::uint64_t>(), call.payload()};",
                    f"const Upload upload(context, call, source, {shape}, {rule.nullability});"],
                arguments=[f"static_cast<{rule.parameter.type}>(upload.pointer())"])


def pixels(rule: Rule) -> Code:
    """An image, in memory under the unpack state or in the unpack buffer."""
    usual = f"ImageShape{{pixel_bits(context.kind, format, type){_sides(rule)}}}"
    return _upload(rule, rule.shape or usual)


def opaque(rule: Rule) -> Code:
    """The same for `len` values that are not pixels: a compressed image, or a table."""
    size = f"{rule.count()} * sizeof({rule.element})"
    return _upload(rule, f"ImageShape::opaque({size}{_sides(rule)})")


def readback(rule: Rule) -> Code:
    """An image that the driver writes to memory or a pack buffer. The host finds its `shape`."""
    shape = (rule.shape or "").replace("(", "(context,")
    shape = shape.replace("element_size", f"sizeof({rule.element})")
    code = Code(before_send=[f"const Readback back(context, {rule.name});"],
                scalars=["back.offset()"], after_send=["back.take(reply);"],
                read_scalars=_read("pack_offset", "std::uint64_t"),
                before_call=[f"Readback back(context, call, pack_offset, {shape});"],
                arguments=[f"static_cast<{rule.parameter.type}>(back.pointer())"],
                after_call=["back.finish();"], results=["back.shape", "back.bytes()"])
    if rule.call.has("format"):
        code.guards = ["hide_unknown_pixels(context.kind, format, type);"]
    if rule.call.has("bufSize"):
        code.before_call.append("bufSize = back.room_within(bufSize);")
    return code


def string(rule: Rule) -> Code:
    """Text, terminated unless the parameter `len` gives its length."""
    length = rule.len or "-1"
    if rule.zero_terminates:
        length = f"({length} == 0 ? -1 : std::max({length}, 0))"
    reader = f"call.text({length}, {rule.nullability})"
    # Mesa takes some negative lengths for huge ones.
    guards = [f"{rule.len} = std::max({rule.len}, -1);"] if rule.len else []
    return Code(payloads=[f"text({rule.name}, {length})"], payload_names=[(rule.name, False)],
                read_payloads=[f"const auto {rule.name} = {reader};"], guards=guards,
                arguments=[rule.name])


def strings(rule: Rule) -> Code:
    """`len` texts, terminated unless the parameter `lengths` gives their lengths."""
    return Code(payloads=[f"TextList({rule.length}, {rule.name}, {rule.lengths})"],
                payload_names=[(rule.name, False)],
                read_payloads=[f"const auto {rule.name} = call.texts({rule.length});"],
                arguments=[f"{rule.name}.data()"])


def omitted(rule: Rule) -> Code:
    """A pointer that another parameter has made needless. The driver gets null."""
    return Code(arguments=["nullptr"])


def discarded(rule: Rule) -> Code:
    """A pointer that the driver returns. It must never reach the guest."""
    return Code(before_call=[f"void* {rule.name} = nullptr;"], arguments=[f"&{rule.name}"])


def output(rule: Rule) -> Code:
    """`len` values that the driver writes. Only the host works out `len`."""
    count = rule.count().replace("value_count(context.kind,", "query_count(")
    code = Code(after_send=[f"reply.output({rule.name});"], guards=rule.name_guards(),
                arguments=[f"{rule.name}.data()"], results=[f"wire::Bytes({rule.name})"])
    if query := re.fullmatch(r"Size\(query_count\((\w+)\)\)", count):
        code.after_call = [f"context.objects.translate_answer({query[1]}, {rule.name});"]
    count = count.replace("_count(", "_count(context,")
    code.before_call = [f"const auto {rule.name} = call.scratch<{rule.element}>({count});"]
    return code


def buffer(rule: Rule) -> Code:
    """Room for `len` values, of which the driver fills `written`, and a terminator after text.

    With `in_bytes`, both of those count bytes.
    """
    filled = f"{rule.written}[0]" + (" + 1" if rule.element == "GLchar" else "")
    room = f"call.buffer<{'std::byte' if rule.in_bytes else rule.element}>({rule.length})"
    pointer = f"{rule.name}.data()"
    if rule.in_bytes:
        pointer = f"reinterpret_cast<{rule.parameter.type}>({pointer})"
    part = f"filled_part({rule.name}, {filled})"
    code = Code(after_send=[f"reply.output({rule.name});"],
                before_call=[f"const auto {rule.name} = {room};"], arguments=[pointer],
                results=[f"wire::Bytes({part})"])
    if rule.optional:
        code.scalars = [f"GLuint{{{rule.name} != nullptr}}"]
        code.read_scalars = _read("is_wanted", "GLuint")
        code.arguments = [f"is_wanted ? {pointer} : nullptr"]
    if rule.parameter.object_class:
        code.after_call = [f"context.objects.translate({rule.object_kind()}, {part});"]
    return code


Carrier = Callable[[Rule], Code]

CARRIERS: dict[str, Carrier] = {
    each.__name__: each
    for each in (scalar, start, count, name, names, new_names, image, offset, indices, indirect,
                 array, attributes, widened, bulk, pixels, opaque, readback, string, strings,
                 omitted, discarded, output, buffer)
}


def _undescribed(rule: Rule) -> Code:
    raise rule.fault("such a pointer needs an entry in the side table")


def default_carrier(parameter: Parameter) -> Carrier:
    """For a parameter that the side table does not mention."""
    is_text = parameter.element == "GLchar"
    if not parameter.is_pointer:
        return name if parameter.object_class else scalar
    # An untyped pointer may be an offset, whatever gl.xml says of its length.
    if parameter.element in ("void", *WIDENED) or parameter.object_class:
        return _undescribed
    if not parameter.is_const:
        return buffer if is_text else output
    if is_text:
        return strings if parameter.type.count("*") == 2 else string
    return array
