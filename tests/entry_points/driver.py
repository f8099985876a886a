"""A GL context of any kind, on whichever driver libglvnd gives this process."""

import ctypes
from ctypes import c_int, c_void_p
from functools import cache
from pathlib import Path

from transport.generator.__main__ import API_FOLDER
from transport.generator.description import Description, Sources
from transport.generator.opcodes import read as read_opcodes

API = Description(Sources(Path("/usr/share/khronos-api/gl.xml"), API_FOLDER / "features.toml",
                          API_FOLDER / "calls.toml", API_FOLDER / "messages.toml"),
                  set(read_opcodes(API_FOLDER / "opcodes.txt")))
SIGNATURES = {call.name: call.signature for call in API.calls}
ENUMS = {each.name.removeprefix("GL_"): each.value for each in API.enums}
SIDE = 8

TYPES = {
    "GLbitfield": ctypes.c_uint32, "GLboolean": ctypes.c_uint8, "GLbyte": ctypes.c_int8,
    "GLchar": ctypes.c_char, "GLdouble": ctypes.c_double, "GLenum": ctypes.c_uint32,
    "GLfixed": ctypes.c_int32, "GLfloat": ctypes.c_float, "GLhalfNV": ctypes.c_uint16,
    "GLint": ctypes.c_int32, "GLint64": ctypes.c_int64, "GLintptr": ctypes.c_ssize_t,
    "GLshort": ctypes.c_int16, "GLsizei": ctypes.c_int32, "GLsizeiptr": ctypes.c_ssize_t,
    "GLubyte": ctypes.c_uint8, "GLuint": ctypes.c_uint32, "GLuint64": ctypes.c_uint64,
    "GLushort": ctypes.c_uint16, "void": None,
}

_NONE, _ES_API, _DESKTOP_API = 0x3038, 0x30A0, 0x30A2
_MAJOR, _MINOR, _PROFILE = 0x3098, 0x30FB, 0x30FD
_ROBUST_ES, _ROBUST_DESKTOP, _SURFACELESS = 0x30BF, 0x31B2, 0x31DD
# Pbuffers with 8 bits of red and of alpha, depth and stencil, for every API.
_CONFIG = (0x3033, 1, 0x3040, 0x4D, 0x3024, 8, 0x3021, 8, 0x3025, 24, 0x3026, 8)
_SIZE = (0x3057, SIDE, 0x3056, SIDE)

# The renderer's contexts are robust whatever the program asks, so both sides ask for that.
KINDS = {
    "compatibility": (_DESKTOP_API, (_ROBUST_DESKTOP, 1)),
    "core": (_DESKTOP_API, (_MAJOR, 3, _MINOR, 2, _PROFILE, 1, _ROBUST_DESKTOP, 1)),
    "es": (_ES_API, (_MAJOR, 3, _ROBUST_ES, 1)),
    "es1": (_ES_API, (_MAJOR, 1)),
}

_egl = ctypes.CDLL("libEGL.so.1")
for _name in ("GetProcAddress", "GetPlatformDisplay", "CreateContext", "CreatePbufferSurface"):
    getattr(_egl, f"egl{_name}").restype = c_void_p


def _attributes(values):
    return (c_int * (len(values) + 1))(*values, _NONE)


@cache
def _display_and_config():
    display = c_void_p(_egl.eglGetPlatformDisplay(_SURFACELESS, None, None))
    configs, count, red = (c_void_p * 256)(), c_int(), c_int()
    _egl.eglInitialize(display, None, None)
    _egl.eglChooseConfig(display, _attributes(_CONFIG), configs, len(configs), ctypes.byref(count))
    for config in map(c_void_p, configs[:count.value]):
        if _egl.eglGetConfigAttrib(display, config, 0x3024, ctypes.byref(red)) and red.value == 8:
            return display, config
    raise RuntimeError("EGL has no config for both desktop GL and GL ES")


@cache
def function(symbol, name):
    """The entry point `symbol`, which is the call `name` or one of its aliases."""
    signature = SIGNATURES[name]
    types = [TYPES.get(each, c_void_p)
             for each in (signature.result, *(each.type for each in signature.parameters))]
    return ctypes.CFUNCTYPE(*types)(_egl.eglGetProcAddress(symbol.encode()))


class Gl:
    """Current for the length of a `with`. Its methods are the calls, and take enums by name."""

    def __init__(self, kind):
        self.kind = kind

    def __enter__(self):
        display, config = _display_and_config()
        api, attributes = KINDS[self.kind]
        _egl.eglBindAPI(api)
        self._context = c_void_p(_egl.eglCreateContext(display, config, None,
                                                       _attributes(attributes)))
        self._surface = c_void_p(_egl.eglCreatePbufferSurface(display, config, _attributes(_SIZE)))
        if not _egl.eglMakeCurrent(display, self._surface, self._surface, self._context):
            raise RuntimeError(f"EGL gives no {self.kind} context")
        return self

    def __exit__(self, *_):
        display, _ = _display_and_config()
        _egl.eglMakeCurrent(display, None, None, None)
        _egl.eglDestroySurface(display, self._surface)
        _egl.eglDestroyContext(display, self._context)

    def __getattr__(self, name):
        entry = function(f"gl{name}", name)
        return lambda *values: entry(*(ENUMS[each] if isinstance(each, str) else each
                                       for each in values))

    def integer(self, name):
        values = (c_int * 16)()
        self.GetIntegerv(name, values)
        return values[0]

    def text(self, name):
        return ctypes.string_at(self.GetString(name)).decode()

    def extensions(self):
        if self.kind == "es1":
            return set(self.text("EXTENSIONS").split())
        return {ctypes.string_at(self.GetStringi("EXTENSIONS", i)).decode()
                for i in range(self.integer("NUM_EXTENSIONS"))}
