"""The objects that a call finds in its context, and the state that is compared after it."""

import ctypes
import zlib

from transport.generator.patterns import Patterns

from .driver import SIDE

_VERTEX = b"""
    in vec4 position;
    out vec4 shade;
    uniform mat4 turn;
    void main() { shade = position; gl_Position = position + turn[0]; gl_PointSize = 1.0; }"""
_FRAGMENT = b"""
    precision highp float;
    in vec4 shade;
    out vec4 colour;
    uniform vec4 tint;
    uniform Block { vec4 member; };
    uniform sampler2D picture;
    void main() { colour = shade + tint + member + texture(picture, shade.xy); }"""
_ARB_PROGRAM = b"!!ARBvp1.0\nMOV result.position, vertex.position;\nEND"
TEXTS = (b"position", b"tint", b"Block", b"colour", b"shade", b"/part", _ARB_PROGRAM)
_BUFFER_TARGETS = ("UNIFORM_BUFFER", "COPY_READ_BUFFER", "COPY_WRITE_BUFFER",
                   "DRAW_INDIRECT_BUFFER", "TRANSFORM_FEEDBACK_BUFFER")

# What has to come first, for a call to have a chance of being valid.
_PRELUDES = Patterns({
    "{End,PrimitiveRestartNV}": [("Begin", "TRIANGLES")],
    "EndList": [("NewList", 2, "COMPILE")],
    "PopAttrib": [("PushAttrib", 0xFFFFF), ("Enable", "BLEND"), ("Viewport", 1, 1, 2, 2)],
    "PopClientAttrib": [("PushClientAttrib", 3), ("PixelStorei", "PACK_ALIGNMENT", 1)],
    "PopMatrix": [("PushMatrix",)],
    "PopDebugGroup": [("PushDebugGroup", "DEBUG_SOURCE_APPLICATION", 1, -1, b"group")],
    "EndQuery*": [("BeginQuery", "ANY_SAMPLES_PASSED", 1)],
    "EndConditionalRender*": [("BeginConditionalRenderNV", 1, "QUERY_WAIT")],
    "{End,Pause}TransformFeedback": [("BeginTransformFeedback", "POINTS")],
    "ResumeTransformFeedback": [("BeginTransformFeedback", "POINTS"), ("PauseTransformFeedback",)],
    "{Unmap,FlushMapped}*Buffer*": [("MapBufferRange", "ARRAY_BUFFER", 0, 64, 0x12)],
    "Get*ProgramString*": [
        ("ProgramStringARB", "VERTEX_PROGRAM_ARB", "PROGRAM_FORMAT_ASCII_ARB", len(_ARB_PROGRAM),
         _ARB_PROGRAM)],
    "{*MemoryObjectParameter,*StorageMem}*": [("CreateMemoryObjectsEXT", 1, (ctypes.c_uint * 1)())],
    "UnlockArraysEXT": [("LockArraysEXT", 0, 4)],
    "{EndFragmentShader,PassTexCoord,SampleMap,*FragmentOp?}ATI": [("BeginFragmentShaderATI",)],
    "{Get,Delete}NamedString*": [("NamedStringARB", "SHADER_INCLUDE_ARB", -1, b"/part", -1, b"x")],
})

# Much of this is what the guest answers by itself.
_STATE = """
    ACTIVE_TEXTURE ARRAY_BUFFER_BINDING BLEND BLEND_COLOR BLEND_DST_ALPHA BLEND_EQUATION_RGB
    BLEND_SRC_RGB CLIENT_ACTIVE_TEXTURE COLOR_CLEAR_VALUE COLOR_WRITEMASK COPY_WRITE_BUFFER_BINDING
    CULL_FACE CULL_FACE_MODE CURRENT_PROGRAM DEPTH_CLEAR_VALUE DEPTH_FUNC DEPTH_RANGE DEPTH_TEST
    DEPTH_WRITEMASK DRAW_FRAMEBUFFER_BINDING ELEMENT_ARRAY_BUFFER_BINDING FRONT_FACE LIGHTING
    LINE_WIDTH PACK_ALIGNMENT PIXEL_PACK_BUFFER_BINDING PRIMITIVE_RESTART PRIMITIVE_RESTART_INDEX
    READ_FRAMEBUFFER_BINDING RENDERBUFFER_BINDING SCISSOR_BOX SCISSOR_TEST STENCIL_BACK_FUNC
    STENCIL_BACK_WRITEMASK STENCIL_CLEAR_VALUE STENCIL_FAIL STENCIL_FUNC STENCIL_VALUE_MASK
    STENCIL_WRITEMASK TEXTURE_BINDING_2D TEXTURE_BINDING_3D TRANSFORM_FEEDBACK_BUFFER_BINDING
    UNIFORM_BUFFER_BINDING UNPACK_ROW_LENGTH VERTEX_ARRAY_BINDING VIEWPORT
    CURRENT_COLOR CURRENT_NORMAL CURRENT_TEXTURE_COORDS CURRENT_RASTER_POSITION MODELVIEW_MATRIX
    """.split()


def _generate(call, count):
    names = (ctypes.c_uint * count)()
    call(count, names)
    return list(names)


class Scene:
    """`names` has the objects by gl.xml's word for their class. Both drivers count from 1."""

    def __init__(self, gl, call):
        self._gl = gl
        self.names = {}
        gl.Clear(0x4500)
        self._add_buffers_and_textures()
        if gl.kind != "es1":
            self._add_modern_objects()
            self._add_program()
        if gl.kind == "compatibility":
            gl.NewList(gl.GenLists(2), "COMPILE")
            gl.Enable("CULL_FACE")
            gl.Rectf(-1, -1, 0, 0)
            gl.EndList()
        for name, *values in _PRELUDES.find(call) or []:
            getattr(gl, name)(*values)
        if call != "End":
            gl.GetError()

    def _add_buffers_and_textures(self):
        gl = self._gl
        if gl.kind != "es1":
            self.names["vertex array"] = _generate(gl.GenVertexArrays, 1)
            gl.BindVertexArray(self.names["vertex array"][0])
        vertices, indices = self.names["buffer"] = _generate(gl.GenBuffers, 2)
        gl.BindBuffer("ARRAY_BUFFER", vertices)
        corners = (ctypes.c_float * 1024)(*[-1, -1, 0, 1, 1, -1, 0, 1, 0, 1, 0, 1, 1, 1, 0, 1] * 64)
        gl.BufferData("ARRAY_BUFFER", ctypes.sizeof(corners), corners, "STATIC_DRAW")
        gl.BindBuffer("ELEMENT_ARRAY_BUFFER", indices)
        gl.BufferData("ELEMENT_ARRAY_BUFFER", 4096, bytes([1, 0, 0, 0] * 1024), "STATIC_DRAW")

        self.names["texture"] = _generate(gl.GenTextures, 5)
        pixels = bytes(range(256))
        if gl.kind != "es1":
            gl.BindTexture("TEXTURE_3D", self.names["texture"][1])
            gl.TexImage3D("TEXTURE_3D", 0, "RGBA8", 4, 4, 4, 0, "RGBA", "UNSIGNED_BYTE", pixels)
        if gl.kind in ("compatibility", "core"):
            gl.BindTexture("TEXTURE_1D", self.names["texture"][2])
            gl.TexImage1D("TEXTURE_1D", 0, "RGBA8", 4, 0, "RGBA", "UNSIGNED_BYTE", pixels)
            gl.BindTexture("TEXTURE_BUFFER", self.names["texture"][3])
        gl.BindTexture("TEXTURE_2D", self.names["texture"][0])
        gl.TexImage2D("TEXTURE_2D", 0, "RGBA", 4, 4, 0, "RGBA", "UNSIGNED_BYTE", pixels)

    def _add_modern_objects(self):
        gl, names = self._gl, self.names
        for target in _BUFFER_TARGETS:
            gl.BindBuffer(target, names["buffer"][1])
        gl.BindBufferBase("UNIFORM_BUFFER", 0, names["buffer"][0])
        names["buffer"] += _generate(gl.GenBuffers, 1)
        gl.BindBufferBase("TRANSFORM_FEEDBACK_BUFFER", 0, names["buffer"][2])
        gl.BufferData("TRANSFORM_FEEDBACK_BUFFER", 4096, bytes(4096), "STATIC_DRAW")
        gl.VertexAttribPointer(0, 4, "FLOAT", 0, 0, None)
        gl.EnableVertexAttribArray(0)
        for kind, call in [("framebuffer", gl.GenFramebuffers), ("query", gl.GenQueries),
                           ("renderbuffer", gl.GenRenderbuffers), ("sampler", gl.GenSamplers),
                           ("program pipeline", gl.GenProgramPipelines),
                           ("transform feedback", gl.GenTransformFeedbacks)]:
            names[kind] = _generate(call, 2)
        gl.BindRenderbuffer("RENDERBUFFER", names["renderbuffer"][0])
        gl.RenderbufferStorage("RENDERBUFFER", "RGBA8", 4, 4)
        gl.BindFramebuffer("FRAMEBUFFER", names["framebuffer"][0])
        gl.FramebufferTexture2D("FRAMEBUFFER", "COLOR_ATTACHMENT0", "TEXTURE_2D",
                                names["texture"][0], 0)
        gl.BeginQuery("ANY_SAMPLES_PASSED", names["query"][0])
        gl.EndQuery("ANY_SAMPLES_PASSED")
        gl.BindFramebuffer("FRAMEBUFFER", 0)
        names["sync"] = [gl.FenceSync("SYNC_GPU_COMMANDS_COMPLETE", 0)]
        gl.Finish()

    def _add_program(self):
        gl = self._gl
        version = b"#version 300 es\n" if gl.kind == "es" else b"#version 150\n"
        program = gl.CreateProgram()
        self.names |= {"program": [program], "shader": []}
        for stage, text in ("VERTEX_SHADER", _VERTEX), ("FRAGMENT_SHADER", _FRAGMENT):
            shader = gl.CreateShader(stage)
            gl.ShaderSource(shader, 1, (ctypes.c_char_p * 1)(version + text), None)
            gl.CompileShader(shader)
            gl.AttachShader(program, shader)
            self.names["shader"].append(shader)
        gl.TransformFeedbackVaryings(program, 1, (ctypes.c_char_p * 1)(b"shade"),
                                     "INTERLEAVED_ATTRIBS")
        gl.LinkProgram(program)
        gl.UseProgram(program)

    def close_modes(self):
        if self._gl.kind == "compatibility":
            self._gl.End()
            self._gl.EndList()
        self._gl.GetError()

    def state(self):
        gl = self._gl
        self.close_modes()
        found = {}
        for name in _STATE:
            values = (ctypes.c_float * 16)()
            gl.GetFloatv(name, values)
            found[name] = f"{gl.GetError():x} {values[:4]} {zlib.crc32(values):x}"
        if gl.kind != "es1":
            gl.BindFramebuffer("FRAMEBUFFER", 0)
            gl.BindBuffer("PIXEL_PACK_BUFFER", 0)
        pixels = ctypes.create_string_buffer(1 << 16)
        gl.ReadPixels(0, 0, SIDE, SIDE, "RGBA", "UNSIGNED_BYTE", pixels)
        return found | {"picture": zlib.crc32(pixels)}
