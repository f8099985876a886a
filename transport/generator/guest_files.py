"""The guest's encoders and its exported gl* functions."""

import re

from .description import Call, Description
from .opcodes import FIRST_RELEASE_COUNT
from .source_text import declared, function, invocation, namespace, source

UNIFORM = re.compile(r"Uniform(?P<matrix>Matrix)?(?P<size>\d(x\d)?)(?P<type>f|i|ui)(?P<array>v?)")
UNIFORM_TYPES = {"f": "GL_FLOAT", "i": "GL_INT", "ui": "GL_UNSIGNED_INT"}


def _is_hand_written(call: Call) -> bool:
    return bool(call.traits & {"stateful", "composed", "irregular"})


def _is_derived(call: Call) -> bool:
    """Whether its function in namespace api is generated."""
    return bool("refused" in call.traits or call.bound_form or call.scalar_form)


def _api_head(call: Call) -> str:
    parameters = [f"[[maybe_unused]] {each}"
                  for each in ["Context& context", *declared(call.signature)]]
    return invocation(f"{call.signature.result} {call.name}", parameters)


def _derived(call: Call) -> list[str]:
    names = [each.name for each in call.signature.parameters]
    body = ["throw Refused(GL_INVALID_OPERATION);"]
    if call.bound_form:
        adopts = str(call.name.endswith("EXT")).lower()
        arguments = ["context", "NamedBuffer::kTarget", *names[1:]]
        body = [f"const NamedBuffer named(context, {names[0]}, {adopts});",
                f"return {invocation(call.bound_form, arguments)};"]
    elif call.scalar_form:
        array = call.signature.parameters[-1]
        values = [f"values[{i}]" for i in range(int(array.length or 0))]
        body = [f"const auto values = values_at<{len(values)}>({array.name});",
                f"{invocation(f'encode::{call.scalar_form}', ['context', *names[:-1], *values])};"]
    return function(f"static inline {_api_head(call)}", body)


def _encoder_head(call: Call) -> str:
    parameters = ["Context& context", *(["GLuint created"] if call.created_kind else [])]
    parameters += [f"[[maybe_unused]] {each}" for each in declared(call.signature)]
    result = call.signature.result if call.returns else "void"
    return invocation(f"{result} {call.name}", parameters)


def _uniform_proof(call: Call) -> list[str]:
    """glUniform*'s name gives the type that it sets, and so whether it can fail."""
    match = UNIFORM.fullmatch(call.name)
    if not match:
        return []
    uniform_type = UNIFORM_TYPES[match["type"]]
    if match["size"] != "1":
        uniform_type += ("_MAT" if match["matrix"] else "_VEC") + match["size"]
    count = "count" if match["array"] else "1"
    if match["matrix"]:
        count = "transpose ? -1 : count"
    return [f"judge_uniform(context, location, {uniform_type}, {count});"]


def _encoder(call: Call, opcode: int) -> list[str]:
    code = call.code
    created = ["created"] if call.created_kind else []
    fields = [f"Op::k{call.name}", *created, *code.scalars, *code.payloads]
    body = list(code.before_send)
    if re.match("(Program)?Uniform", call.name) and call.signature.has("location") and (
            call.signature.has("count")):
        program = "program" if call.signature.has("program") else "std::nullopt"
        body.insert(0, f"count = uniform_count(context, {program}, location, count);")
    if opcode >= FIRST_RELEASE_COUNT:
        body.insert(0, f"context.require_opcode(Op::k{call.name});")
    if "listed" in call.traits:
        body.insert(0, "if (context.lists.is_rehearsing()) return;")
    if call.has_reply:
        body.append(f"[[maybe_unused]] auto reply = {invocation('context.request', fields)};")
    else:
        body.append(f"{invocation('context.send', fields)};")
    if call.returns:
        body.append(f"const auto result = reply.read<{call.signature.result}>();")
    body += code.after_send + _uniform_proof(call)
    if "recipes" in call.traits:
        body.append(f"{invocation('add_to_recipe', ['context', *fields])};")
    if "announced" in call.traits and call.note != "reshaping()":
        body.append("context.announce();")
    if call.note:
        keeper, terms = call.note.removesuffix(")").split("(", 1)
        body.append(invocation(f"note::{keeper}", ["context", *filter(None, [terms])]) + ";")
    if "reshape_arrays" in call.traits:
        array = "vaobj" if call.signature.has("vaobj") else "context.bound.vertex_array->name"
        body.append(f"note_reshaped(context, {array});")
    checked = ("index", "target", "texture", "type", "face")
    takes_any_value = not any(map(call.signature.has, checked))
    if "vertices" in call.traits and takes_any_value and call.signature.parameters:
        body.append("context.judge_vertex();")
    body += [f"forget_state(context, GL_{name});" for name in call.forgets]
    return function(_encoder_head(call), body + (["return result;"] if call.returns else []))


def _entry_point(call: Call) -> list[str]:
    own, *aliases = call.signature.symbols
    target = f"{'api' if _is_hand_written(call) or _is_derived(call) else 'encode'}::{call.name}"
    if "listed" in call.traits:
        types = "".join(f", {each.type}" for each in call.signature.parameters)
        target = f"perform_or_compile<{target}, encode::{call.name}{types}>"
    place = "kVertex" if "vertices" in call.traits else "kOutsidePrimitive"
    place = "kAnywhere" if "within_primitive" in call.traits else place
    head = invocation(f"GOLDPIPE_EXPORT {call.signature.result} {own}", declared(call.signature))
    writes, reads = bool(call.traits & {"draws", "write_pixels"}), "read_pixels" in call.traits
    touches = ["kNothing", "kDraw", "kRead", "kBoth"][writes + 2 * reads]
    entry = invocation(f"enter<{target}, Touches::{touches}, Place::{place}>",
                       ["__func__", *(each.name for each in call.signature.parameters)])
    return function(head, [f"return {entry};"]) + [
        f'GOLDPIPE_EXPORT [[gnu::alias("{own}")]] decltype({own}) {alias};' for alias in aliases
    ]


def _header(api: Description) -> str:
    encoders = [f"{_encoder_head(call)};" for call in api.calls if call.is_regular]
    hand_written = [
        invocation(f"{call.signature.result} {call.name}",
                   ["Context& context", *(each.type for each in call.signature.parameters)]) + ";"
        for call in api.calls if _is_hand_written(call)
    ]
    lines = ["class Context;", *namespace("encode", encoders), *namespace("api", hand_written)]
    return source(["transport/api/gl.h"], namespace("goldpipe::guest", lines), is_header=True)


def _definitions(api: Description, opcodes: list[str]) -> str:
    encoders = [line for call in api.calls if call.is_regular
                for line in _encoder(call, opcodes.index(call.name))]
    entries = [line for call in api.calls for line in _entry_point(call)]
    lines = [
        *namespace("goldpipe::guest::encode", encoders),
        *namespace("goldpipe::guest::api",
                   (line for call in api.calls if _is_derived(call) for line in _derived(call))),
        "using namespace goldpipe::guest;",
        *entries,
    ]
    includes = ["array_state.h", "buffer_uses.h", "calls.h", "entry.h", "notes.h", "object_names.h",
                "payloads.h", "pixel_transfer.h", "program_cache.h", "uniform_proof.h"]
    return source((f"guest_encoder/gl/{path}" for path in includes), lines)


def files(api: Description, opcodes: list[str]) -> dict[str, str]:
    return {
        "guest_encoder/gl/calls.h": _header(api),
        "guest_encoder/gl/calls.cpp": _definitions(api, opcodes),
    }
