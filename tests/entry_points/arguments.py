"""Makes up a call's arguments from what gl.xml says of its parameters. Many are not valid."""

import ctypes
import random
import re
from collections import defaultdict
from functools import cache

from transport.generator.patterns import Patterns

from .driver import API, ENUMS, TYPES
from .scene import TEXTS

ROOM = 1 << 14
UNTOUCHED = 0xA5
_ELEMENTS = 64

_GROUPS = defaultdict(list)
for _enum in API.enums:
    for _group in _enum.groups:
        _GROUPS[_group].append(_enum.value)

# These are chosen more often than their share, so that a valid call is soon found.
_USUAL = {ENUMS[name] for name in """
    TEXTURE_1D TEXTURE_2D TEXTURE_3D TEXTURE_BUFFER TEXTURE0 RGBA RGBA8 UNSIGNED_BYTE FLOAT
    UNSIGNED_INT ARRAY_BUFFER UNIFORM_BUFFER FRAMEBUFFER RENDERBUFFER COLOR_ATTACHMENT0 TRIANGLES
    POINTS VERTEX_PROGRAM_ARB TEXTURE_MIN_FILTER NEAREST UNSIGNED_INT_2_10_10_10_REV MODELVIEW
    TEXTURE_2D_MULTISAMPLE""".split()}
_ANY_ENUM = sorted({each.value for each in API.enums if each.value > 0xFF})
_BY_NAME = [
    (r"bufSize|maxLength|maxCount", (4096, 4096, 4096, 4, 0, -1)),
    (r"length|namelen|stringlen|len", (-1, -1, 4, 4, 0, len(TEXTS[-1]))),
    (r"location", (0, 1, 2, -1, -1, 1000)),
    (r"index|.*[a-z]index|.*Index|unit|first", (0, 0, 0, 1, 1, 2, 1000)),
    (r"level|lod|border|.offset|(src|dst)([XYZ]|Level)|layer|min(level|layer)",
     (0,) * 12 + (1, -1)),
    (r"width|height|depth|src(Width|Height|Depth)|levels|samples", (1, 1, 1, 2, 4, 4, 0, -1)),
    (r".*[oO]ffset|.?stride|drawcount", (0, 0, 0, 4, 16, 1, -4)),
]
_SMALL = (1, 1, 2, 3, 4, 4, 0, -1)
# Outside these Mesa is no reference: it writes past the room that it was given, skips its checks,
# or leaves an answer undefined. tests/protocol/ has what the pipe does there.
_NARROWED = Patterns({
    "{Bind*s,BindBuffers*,VertexArrayVertexBuffers,GetInternalformat*}.count": (0, 1, 2, 4),
    "UniformSubroutinesuiv.count": (1, 2, 4),
    "*ProgramString*.len": (0, 4, len(TEXTS[-1])),
    "GetNamedProgramStringEXT.program": (0,),
    "GetNamedProgramStringEXT.target": ("VERTEX_PROGRAM_ARB",),
    "*ProgramLocalParameters4fvEXT.count": (0, 1, 2, 4),
    "ProgramLocalParameters4fvEXT.target": ("VERTEX_PROGRAM_ARB", "FRAGMENT_PROGRAM_ARB"),
    "GetCompressed{Texture,MultiTex}ImageEXT.target": ("TEXTURE_2D",),
    "GetCompressedTextureImageEXT.texture": (1,),
    "GetCompressedMultiTexImageEXT.texunit": ("TEXTURE0", "TEXTURE1"),
    "GetNamedStringARB.bufSize": (4, 4096),
    "GetMultiTex{Env,Gen}*.texunit": ("TEXTURE0", "TEXTURE1", "RGBA"),
    "{*MemoryObjectParameter*.memoryObject,*StorageMem*.memory}": (1,),
    "GetUnsignedByte*.{pname,target}": ("DRIVER_UUID_EXT", "DEVICE_UUID_EXT", "RGBA"),
    "{InvalidateTexSubImage,TextureStorageMem*}.texture": (1, 2),
    "{Read,Copy}*.{x,y}": (0, 1, 2),
    "{MultiTex,Texture}SubImage1DEXT.target": ("TEXTURE_1D",),
    "{MultiTex,Texture}SubImage2DEXT.target": ("TEXTURE_2D",),
    "{MultiTex,Texture}SubImage3DEXT.target": ("TEXTURE_3D",),
    "MultiTexSubImage*.texunit": ("TEXTURE0",),
    "MultiTexSubImage*.{level,?offset}": (0,),
    "MultiTexSubImage*.{width,height,depth}": (1, 2, 4),
    "MultiTexSubImage*.format": ("RGBA",),
    "MultiTexSubImage*.type": ("UNSIGNED_BYTE",),
    "{*TextureSubImage?D,Get*TextureImage}EXT.target": ("TEXTURE_1D", "TEXTURE_2D", "TEXTURE_3D"),
})
_OFFSETS = {"indices", "indirect", "pointer"}
_CLASSES = {"id": "query", "ids": "query", "vaobj": "vertex array", "xfb": "transform feedback"}


@cache
def _narrowed(call, parameter):
    return [ENUMS.get(each, each) for each in _NARROWED.find(f"{call}.{parameter}") or ()]


class Trial:
    """One call's arguments, which depend only on `seed`, and the memory that they point to."""

    def __init__(self, signature, seed, names):
        self._random = random.Random(f"{signature.name} {seed}")
        self._names = names
        self._call = signature.name
        self.outputs = {}
        self.values = [self._make(each) for each in signature.parameters]

    def __str__(self):
        def describe(value):
            return list(value[:4]) if isinstance(value, ctypes.Array) else value
        return ", ".join(
            "out" if any(each is output for output in self.outputs.values())
            else f"{each:#x}" if isinstance(each, int) and each > 0xFF else repr(describe(each))
            for each in self.values)

    def _make(self, parameter):
        choice = self._random.choice
        if not parameter.is_pointer:
            return self._scalar(parameter)
        if not parameter.is_const:
            output = ctypes.create_string_buffer(bytes([UNTOUCHED]) * ROOM, ROOM)
            return self.outputs.setdefault(parameter.name, output)
        if parameter.element == "GLchar":
            is_list = parameter.type.count("*") == 2
            return (ctypes.c_char_p * 8)(*[choice(TEXTS)] * 8) if is_list else choice(TEXTS)
        if parameter.type.count("*") == 2:
            return (ctypes.c_size_t * 8)(0, 4, 8, 16)
        if parameter.name in _OFFSETS and parameter.element == "void":
            return choice((0, 0, 4, 16))
        if parameter.name in ("length", "attrib_list"):
            return None
        if parameter.element == "void":
            return (ctypes.c_uint8 * ROOM)(*[1, 0, 0, 0] * 16)
        values = [self._scalar(parameter) for _ in range(4)]
        return (TYPES[parameter.element] * (4 * _ELEMENTS))(*values * _ELEMENTS)

    def _scalar(self, parameter):
        choice, chance = self._random.choice, self._random.random
        if values := _narrowed(self._call, parameter.name):
            return choice(values)
        kind = "sync" if parameter.element == "GLsync" else parameter.object_class
        if names := self._names.get(kind or _CLASSES.get(parameter.name)):
            return choice(names) if chance() < 0.85 else choice((0, 77) if kind != "sync" else (0,))
        if parameter.element not in TYPES:
            return None
        if parameter.element in ("GLfloat", "GLdouble"):
            return choice((0.0, 1.0, 0.5, 0.25, 2.0, -1.0))
        if parameter.element == "GLboolean":
            return choice((0, 1))
        if parameter.element == "GLbitfield":
            return choice((0, 1, 2, 3, 0x12, 0x100, 0x4000, 0xFFFFFFFF))
        if parameter.element == "GLenum" or parameter.group == "InternalFormat":
            group = _GROUPS.get(parameter.group) or _ANY_ENUM
            usual = [each for each in group if each in _USUAL]
            if chance() < 0.1:
                return choice((0x1234, *_USUAL))
            return choice(usual if usual and chance() < 0.7 else group)
        for pattern, values in _BY_NAME:
            if re.fullmatch(pattern, parameter.name) and not parameter.is_pointer:
                return choice(values)
        # A negative one would be a huge one.
        return choice(_SMALL[:-1] if parameter.element.startswith("GLu") else _SMALL)
