"""Writes the null driver's GL functions. Their sizes come from gl.xml and from the rules below, and
not from the product's table, which is what they check."""

import re
import sys
from pathlib import Path

from transport.generator import opcodes
from transport.generator.__main__ import API_FOLDER, write_if_changed
from transport.generator.description import Description, Sources
from transport.generator.patterns import Patterns

# How many values lie behind a pointer that gl.xml does not size, or sizes loosely. "" is for one
# that is not followed, and a text with a semicolon is the whole statement.
_COUNTS = Patterns({
    "{*Pointer{,OES},*ObjectPtrLabel}.{pointer,ptr}": "",
    "Get*Pointer*.p*": "1",
    "{Bitmap.bitmap}": "unpack({1, width, height}, bitmap);",
    "PolygonStipple.mask": "unpack({1, 32, 32}, mask);",
    "Get*PolygonStipple.*{mask,pattern}": "pack({1, 32, 32}, $);",
    "PixelMap*.values": "unpack_bytes(Size(mapsize) * sizeof(*values), values);",
    "Get{,n}PixelMap*.values": "pack_bytes(kListLength * sizeof(*values), values);",
    "Compressed*.{data,bits}": "unpack_bytes(imageSize, $);",
    "GetCompressedTextureSubImage.pixels": "pack_bytes(blocks_of(width, height, depth), pixels);",
    "Get*Compressed*.{img,pixels}": "pack_bytes(kCompressedSize, $);",
    "GetTextureSubImage.pixels": "pack(part_of(format, type, width, height, depth), pixels);",
    "Get*Image*.pixels": "pack(part_of(format, type, kImageSide, kImageSide, 1), pixels);",
    "Read{,n}Pixels.{pixels,data}": "pack({bits(format, type), width, height}, $);",
    "*1D*.pixels": "unpack({bits(format, type), width}, pixels);",
    "*3D*.pixels": "unpack({bits(format, type), width, height, depth, true}, pixels);",
    "*.pixels": "unpack({bits(format, type), width, height}, pixels);",
    "Clear*.data": "bits(format, type) / 8",
    "Clear*.value": "buffer == GL_COLOR ? 4 : 1",
    "CallLists.lists": "Size(n) * list_name_size(type)",
    "Map1?.points": "map1_count(target, stride, order)",
    "Map2?.points": "map2_count(target, ustride, uorder, vstride, vorder)",
    "Get{,n}Map?v.v": "answer_map(target, query, v);",
    "{DepthRangeArray*,*SampleLocations*}.v": "Size(count) * 2",
    "{Viewport,Scissor}Array*.v": "Size(count) * 4",
    "WindowRectanglesEXT.box": "Size(count) * 4",
    "VertexAttribL1ui64vARB.v": "1",
    "*.attrib_list": "read_attributes(attrib_list);",
    "{*VertexBuffers,BindBuffers*}.{buffers,offsets,sizes,strides}": "count",
    "{InvalidateNamed*.attachments}": "numAttachments",
    "{NamedFramebufferDrawBuffers.bufs,CreateMemoryObjectsEXT.memoryObjects}": "n",
    "SpecializeShader.pConstant*": "numSpecializationConstants",
    "{GetUniformIndices.uniform*s,"
    "GetActiveUniformsiv.params}": "uniformCount",
    "GetNamedBufferSubData*.data": "size",
    "Get{,n}Uniform{f,d,i,ui,i64,ui64}v*.params": "kListLength",
    "Get*ProgramString*.string": "kListLength",
    "GetUnsignedByte*.data": "GL_UUID_SIZE_EXT",
    "GetAttachedShaders.count": "*count = std::min(maxCount, 1);",
    "GetPerfMonitorCounterInfoAMD.data": "pname == GL_COUNTER_RANGE_AMD ? 8 : 4",
    "GetPerfMonitorCounterDataAMD.data": "answer(GL_NONE, data);",
    "GetInternalformat*.params": "answer(pname, params, count);",
    "Get*i_v{,OES}.data": "answer(target, data);",
    "*Indirect*.indirect": "read_commands(indirect);",
    "Draw*.indices": "",
})
# The parameter that gives a text's length, where it is not always terminated.
_TEXT_LENGTHS = Patterns({
    "{DebugMessageInsert.buf,PushDebugGroup.message,Object*Label.label}": "length",
    "LabelObjectEXT.label": "(length != 0 ? std::max(length, 0) : -1)",
    "*NamedString*.name": "namelen",
    "NamedStringARB.string": "stringlen",
})
_NAMED_ENUMS = {"target", "pname", "format", "type", "cap", "array"}
_COUNTERS = {"n", "count", "width", "height", "depth", "size", "imageSize", "bufSize", "drawcount"}


def touch(call, pointer):
    """The statement that reads or writes what lies behind a pointer."""
    name, key = pointer.name, f"{call.name}.{pointer.name}"
    count = _COUNTS.find(key)
    if count == "" or (count and ";" in count):
        return count.replace("$", name)
    if pointer.element == "GLchar" and pointer.type.count("*") == 2:
        return f"read_texts({name}, {count or pointer.length});"
    if pointer.element == "GLchar" and pointer.is_const:
        return f"read_text({name}, {_TEXT_LENGTHS.find(key) or -1});"
    by_name = call.has("pname") and (not pointer.length or "COMPSIZE" in pointer.length)
    if count is None and (by_name or pointer.length == "COMPSIZE(pname)"):
        return f"read({name}, count_of(pname));" if pointer.is_const else f"answer(pname, {name});"
    if count is None and not re.fullmatch(r"\w+(\*\d+)?", pointer.length or ""):
        sys.exit(f"the null driver needs a count for {key}")
    count = count or re.sub(r"^(\w+)", r"Size(\1)", pointer.length)
    if pointer.is_const:
        return f"read({name}, {count});"
    if pointer.element == "GLchar":
        return f"write_text({name}, {count});"
    is_name = re.match(r"(Gen|Create)", call.name)
    return f"{'make_names' if is_name else 'write'}({name}, {count});"


def fault(call):
    """The condition on which a call fails, and touches nothing."""
    tests = []
    for each in (each for each in call.parameters if not each.is_pointer):
        if each.name in _NAMED_ENUMS and each.type == "GLenum":
            tests.append(f"is_bad_enum({each.name})")
        elif each.name in _COUNTERS and each.type.startswith("GLsizei"):
            tests.append(f"{each.name} < 0")
        elif each.object_class and each.type == "GLuint":
            tests.append(f"{each.name} == host::kUnknownName")
    if call.has("bufSize") and re.search("Image|Pixel|Stipple", call.name):
        tests.append("bufSize == 0")
    return " || ".join(tests) or "false"


def body(call, traits, has_own):
    names = ", ".join(each.name for each in call.parameters)
    if has_own:
        return [f"return own::{call.name}({names});"]
    none = "" if call.result == "void" else " {}"
    allowed = "true" if traits & {"vertices", "within_primitive"} else "false"
    lines = [f"if (fails({fault(call)}, {allowed})) return{none};"]
    lines += [touch(call, each) for each in call.parameters if each.is_pointer]
    if "draws" in traits:
        def term(*choices, otherwise):
            return next((each for each in choices if call.has(each)), otherwise)
        lines.append(
            f"draw({{count, {term('type', otherwise='GL_NONE')}, "
            f"{term('indices', otherwise='nullptr')}, "
            f"{term('first', 'basevertex', otherwise='0')}, "
            f"{term('instancecount', otherwise='1')}, {term('baseinstance', otherwise='0')}}});")
    if "read_arrays" in traits:
        lines.append("draw_any_vertex();")
    if call.result != "void":
        is_name = call.name.startswith(("Gen", "Create"))
        lines.append(f"return result<{call.result}>({int(is_name)});")
    return lines


def main():
    folder = Path(__file__).parent
    sources = Sources(Path("/usr/share/khronos-api/gl.xml"), API_FOLDER / "features.toml",
                      API_FOLDER / "calls.toml", API_FOLDER / "messages.toml")
    api = Description(sources, set(opcodes.read(API_FOLDER / "opcodes.txt")))
    own = set(re.findall(r"^\S.*? (\w+)\(", (folder / "own_calls.h").read_text(), re.M))
    lines, symbols = [], []
    for each in api.calls:
        call = each.signature
        is_unused = "composed" in each.traits and not re.match("Read", call.name)
        if call.name not in own and (each.bound_form or each.scalar_form or is_unused
                                     or "refused" in each.traits):
            continue
        declared = ", ".join(f"[[maybe_unused]] {p.type} {p.name}" for p in call.parameters)
        lines += [f"static {call.result} {call.name}({declared}) {{",
                  *body(call, each.traits, call.name in own), "}"]
        symbols += [f'{{"{name}", reinterpret_cast<Function>({call.name})}},'
                    for name in call.symbols]
    write_if_changed(Path(sys.argv[1]), "\n".join([
        '#include "tests/fuzz/null_driver/own_calls.h"',
        '#include "tests/fuzz/null_driver/touches.h"',
        "namespace goldpipe::null {", *lines, "static const Symbol kSymbols[] = {", *symbols, "};",
        "const std::span<const Symbol> gl_symbols = kSymbols;", "}", ""]))


main()
