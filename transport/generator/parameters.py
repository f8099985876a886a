"""The ways that a parameter can cross the pipe: a function for each `as` of the side table."""

from collections.abc import Callable

from .registry import Parameter
from .rule import Code, Rule

# Types whose size depends on the guest's word size.
WIDENED = {"GLintptr": "std::int64_t", "GLsizeiptr": "std::int64_t"}


def _read(name: str, wire_type: str) -> list[tuple[str, str]]:
    return [(name, wire_type)]


def scalar(rule: Rule) -> Code:
    """A number."""
    wire_type = WIDENED.get(rule.parameter.type, rule.parameter.type)
    return Code(scalars=[f"{wire_type}{{{rule.name}}}"], read_scalars=_read(rule.name, wire_type),
                arguments=[rule.name])


def name(rule: Rule) -> Code:
    """An object's name. With `creates`, an unused name makes an object, as in glBindTexture."""
    kind = rule.object_kind()
    code = Code(scalars=[rule.name], read_scalars=_read(rule.name, "GuestName"))
    if kind.endswith("Sync"):
        code.scalars = [f"number_of({rule.name})"]
        code.arguments = [f"context.objects.sync({rule.name})"]
    else:
        lookup = "find_or_create" if rule.creates else "find"
        code.arguments = [f"context.objects.{lookup}({kind}, {rule.name})"]
    if rule.deletes:
        code.after_call = [f"context.objects.retire({kind}, {rule.name});"]
    return code


def names(rule: Rule) -> Code:
    """An array of objects' names."""
    kind = rule.object_kind()
    code = _input(rule, f"call.array<GuestName>({rule.count()}, {rule.nullability})")
    code.arguments = [f"context.objects.find({kind}, {rule.name}).data()"]
    if rule.deletes:
        code.after_send = [f"forget_names(context, {kind}, {rule.length}, {rule.name});"]
        code.after_call = [f"context.objects.retire({kind}, {rule.name});"]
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
                arguments=["held.get()"])


def offset(rule: Rule) -> Code:
    """A pointer that stands for an offset into a buffer."""
    return Code(scalars=[f"offset_of({rule.name})"], read_scalars=_read(rule.name, "std::uint64_t"),
                arguments=[f"as_buffer_offset({rule.name})"])


def indices(rule: Rule) -> Code:
    """An offset into the element buffer. Indices in guest memory travel in a ClientDraw."""
    guard = f"if (!context.arrays.has_element_buffer()) drop_indices(count, {rule.name});"
    return offset(rule) + Code(before_call=[guard])


def _input(rule: Rule, reader: str) -> Code:
    size = f"({rule.count()} * sizeof({rule.element})).value()"
    return Code(payloads=[f"wire::Bytes({rule.name}, {size})"], payload_names=[(rule.name, False)],
                read_payloads=[f"const auto {rule.name} = {reader};"],
                arguments=[f"{rule.name}.data()"])


def array(rule: Rule) -> Code:
    """`len` values, copied out of the guest's reach before the driver sees them."""
    return _input(rule, f"call.array<{rule.element}>({rule.count()}, {rule.nullability})")


def bulk(rule: Rule) -> Code:
    """`len` bytes that mean nothing to the driver, which reads them where they lie."""
    return _input(rule, f"call.bulk({rule.count()}, {rule.nullability})")


def _upload(rule: Rule, shape: str) -> Code:
    return Code(before_send=[f"const Upload upload(context, {shape}, {rule.name});"],
                payloads=["upload.offset()", "upload"], payload_names=[(rule.name, True)],
                read_payloads=[
                    "const Upload::Source source{call.read<std::uint64_t>(), call.payload()};",
                    f"const Upload upload(context, call, source, {shape}, {rule.nullability});"],
                arguments=["upload.pointer()"])


def pixels(rule: Rule) -> Code:
    """An image, in memory under the unpack state or in the unpack buffer."""
    is_volume = any(each.name == "depth" for each in rule.call.parameters)
    depth = ", depth, true" if is_volume else ""
    return _upload(rule, f"ImageShape{{format, type, width, height{depth}}}")


def compressed(rule: Rule) -> Code:
    """`len` bytes, in memory or in the unpack buffer."""
    return _upload(rule, rule.count())


def string(rule: Rule) -> Code:
    """Text, terminated unless the parameter `len` gives its length."""
    length = rule.len or "-1"
    if rule.zero_terminates:
        length = f"({length} == 0 ? -1 : std::max({length}, 0))"
    reader = f"call.text({length}, {rule.nullability})"
    return Code(payloads=[f"text({rule.name}, {length})"], payload_names=[(rule.name, False)],
                read_payloads=[f"const auto {rule.name} = {reader};"],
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
    count = rule.count().replace("value_count", "query_count").replace("_count(", "_count(context,")
    code = Code(after_send=[f"reply.output({rule.name});"],
                before_call=[f"const auto {rule.name} = call.scratch<{rule.element}>({count});"],
                arguments=[f"{rule.name}.data()"], results=[f"wire::Bytes({rule.name})"])
    if count.startswith("Size(query_count"):
        query = rule.length.partition("(")[2].rstrip(")")
        code.after_call = [f"context.objects.translate_answer({query}, {rule.name});"]
    return code


def buffer(rule: Rule) -> Code:
    """Room for `len` values, of which the driver fills `written`, and a terminator after text."""
    filled = f"{rule.written}[0]" + (" + 1" if rule.element == "GLchar" else "")
    room = f"call.buffer<{rule.element}>({rule.length})"
    code = Code(after_send=[f"reply.output({rule.name});"],
                before_call=[f"const auto {rule.name} = {room};"],
                arguments=[f"{rule.name}.data()"],
                results=[f"wire::Bytes(filled_part({rule.name}, {filled}))"])
    if rule.optional:
        code.scalars = [f"GLuint{{{rule.name} != nullptr}}"]
        code.read_scalars = _read("is_wanted", "GLuint")
        code.arguments = [f"is_wanted ? {rule.name}.data() : nullptr"]
    if rule.parameter.object_class:
        code.after_call = [f"context.objects.translate({rule.object_kind()}, {rule.name});"]
    return code


Carrier = Callable[[Rule], Code]

CARRIERS: dict[str, Carrier] = {
    each.__name__: each
    for each in (scalar, name, names, new_names, image, offset, indices, array, bulk, pixels,
                 compressed, string, strings, omitted, discarded, output, buffer)
}


def default_carrier(parameter: Parameter) -> Carrier:
    """For a parameter that the side table does not mention."""
    is_text = parameter.element == "GLchar"
    if not parameter.is_pointer:
        return name if parameter.object_class else scalar
    if not parameter.is_const:
        return buffer if is_text else output
    if is_text:
        return strings if parameter.type.count("*") == 2 else string
    return array
