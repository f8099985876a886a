// Seeded sequences of valid and invalid calls must give the host's errors, answers and pixels.
// This guards all that the guest concludes without asking: its mirror and its error forecast.
#include <cstring>
#include <random>

#include "tests/loopback/comparison.h"
#include "tests/loopback/gl_thread.h"

namespace goldpipe::test {
namespace {

constexpr GLenum kBogus = 0x1234;

class RandomCalls {
public:
    RandomCalls(unsigned seed, Notes& notes) : random_(seed), notes_(notes) {
        for (const char* extra :
             {"vec4(0)", "texture(flat_image, vec2(0)) + texture(cube, vec3(1))"}) {
            programs_.push_back(use_program(
                "layout(location = 0) in vec2 position; uniform vec2 shifts[2];"
                "void main() { gl_Position = vec4(position * 0.3 + shifts[0] + shifts[1], 0, 1); "
                "gl_PointSize = 2.0; }",
                std::string(
                    "uniform vec4 colour; uniform int count; uniform sampler2D flat_image; uniform "
                    "samplerCube cube;"
                    "out vec4 result; void main() { result = colour * float(count + 1) + ") +
                    extra + "; }"));
        }
        programs_.insert(programs_.end(),
                         {0, glCreateProgram(), glCreateShader(GL_VERTEX_SHADER), 9999});
        arrays_ = {0, generate(glGenVertexArrays), 9999};
        glUseProgram(programs_[0]);
        point_at_memory();
        glEnableVertexAttribArray(0);
    }

    void step() {
        switch (below(12)) {
        case 0:
            for (unsigned count = 1 + below(12); count != 0; --count)
                below(4) != 0 ? set_state() : rebind();
            break;
        case 1: bind(); break;
        case 2: change_buffer(); break;
        case 3:
        case 4: query(); break;
        case 5:
        case 6: set_uniform(); break;
        default:
            draw();
            if (below(4) != 0) notes_.add_error("draw");
        }
        if (below(3) == 0) notes_.add_error("step");
    }

private:
    unsigned below(unsigned limit) { return random_() % limit; }
    GLint small() { return static_cast<GLint>(below(18)) - 1; }
    GLfloat fraction() { return static_cast<GLfloat>(small()) / 12; }
    template <typename T = GLenum>
    T any(std::initializer_list<std::type_identity_t<T>> choices) {
        return choices.begin()[below(choices.size())];
    }
    GLuint any_of(const std::vector<GLuint>& names) {
        return names[below(below(2) == 0 ? 2 : names.size())];
    }
    /// Made up, and far from those that either driver generates.
    GLuint name() { return below(4) == 0 ? 0 : 500 + below(3); }

    GLenum capability() {
        return any({GL_BLEND, GL_CULL_FACE, GL_DITHER, GL_SCISSOR_TEST, GL_STENCIL_TEST, kBogus});
    }
    GLenum face() { return any({GL_FRONT, GL_BACK, GL_FRONT_AND_BACK, kBogus}); }
    GLenum comparison() { return any({GL_LESS, GL_ALWAYS, GL_NOTEQUAL, kBogus}); }
    GLenum factor() {
        return any({GL_ONE, GL_SRC_ALPHA, GL_CONSTANT_COLOR, GL_SRC_ALPHA_SATURATE, kBogus});
    }
    GLenum buffer_target() {
        return any({GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, GL_UNIFORM_BUFFER, kBogus});
    }

    /// Braces fix the order in which the arguments are drawn.
    template <typename... Parameters>
    void call(void (*function)(Parameters...),
              std::type_identity_t<std::tuple<Parameters...>> arguments) {
        std::apply(function, arguments);
    }

    /// Mesa lets a bad stride, or a pointer in a vertex array object, take effect despite the
    /// error. So neither is tried here.
    static void point_at_memory() {
        glBindVertexArray(0);
        glBindBuffer(GL_ARRAY_BUFFER, 0);
        glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, kQuad.data());
    }

    void set_state() {
        switch (below(below(2) == 0 ? 7 : 17)) {
        case 0: return glEnable(capability());
        case 1: return glDisable(capability());
        case 2: return call(glEnablei, {capability(), below(2)});
        case 3: return call(glViewport, {small(), small(), small(), any<GLint>({-1, 16, 1 << 20})});
        case 4: return call(glScissor, {small(), small(), small(), small()});
        case 5: return call(glBlendFunc, {factor(), factor()});
        case 6:
            if (below(2) == 0) return call(glBlendFunci, {below(2), factor(), factor()});
            return call(glBlendFuncSeparate, {factor(), factor(), factor(), factor()});
        case 7:
            return glBlendEquation(
                any({GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_MAX, GL_MULTIPLY, kBogus}));
        case 8: return call(glClearColor, {fraction(), fraction(), fraction(), fraction()});
        case 9: return call(glDepthRangef, {fraction(), fraction()});
        case 10:
            return call(glStencilFuncSeparate,
                        {face(), comparison(), small(), any({1, 0xff, ~0U})});
        case 11:
            return call(glStencilOpSeparate,
                        {face(), GL_KEEP, any({GL_INCR, GL_INCR_WRAP, kBogus}), GL_ZERO});
        case 12: return call(glStencilMaskSeparate, {face(), any({1, 0x1ff, ~0U})});
        case 13: return glLineWidth(fraction());
        case 14: return glCullFace(face());
        case 15: return call(glColorMask, {below(3), 1, below(2), 1});
        default:
            return call(glPixelStorei,
                        {any({GL_UNPACK_ALIGNMENT, GL_PACK_ROW_LENGTH, kBogus}), small()});
        }
    }

    void rebind() { call(glBindBuffer, {buffer_target(), name()}); }

    void bind() {
        const GLuint object = name();
        switch (below(13)) {
        case 0: return glActiveTexture(GL_TEXTURE0 + any({0, 1, 5000}));
        case 1:
            return glBindTexture(any({GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, kBogus}),
                                 object);
        case 2: return glDeleteTextures(any<GLsizei>({1, 1, -1}), &object);
        case 3: return glBindBuffer(buffer_target(), object);
        case 4:
            return call(glBindBufferRange,
                        {buffer_target(), any({0, 5000}), object, any({0, 1, 256}), small()});
        case 5: return glDeleteBuffers(1, &object);
        case 6:
            return glBindFramebuffer(any({GL_FRAMEBUFFER, GL_READ_FRAMEBUFFER, kBogus}), object);
        case 7: return glDeleteFramebuffers(1, &object);
        case 8: return glBindFramebuffer(GL_FRAMEBUFFER, 0);
        case 9: return glBindVertexArray(any_of(arrays_));
        case 10: return point_at_memory();
        case 11:
            return call(glVertexAttribPointer,
                        {any({3, 99}), below(6), any({GL_SHORT, GL_INT_2_10_10_10_REV, kBogus}), 0,
                         below(17), nullptr});
        default: return glUseProgram(any_of(programs_));
        }
    }

    void change_buffer() {
        std::string bytes(20, static_cast<char>('a' + below(26)));
        const GLenum target = buffer_target();
        switch (below(6)) {
        case 0:
            return call(glBufferData, {target, small(), bytes.data(),
                                       any({GL_STATIC_DRAW, GL_STREAM_READ, kBogus})});
        case 1: return call(glBufferSubData, {target, below(6), below(8), bytes.data()});
        case 2:
            return call(glCopyBufferSubData,
                        {buffer_target(), target, below(4), below(8), below(4)});
        case 3: return notes_.add("unmap", glUnmapBuffer(target));
        default: break;
        }
        const GLbitfield access =
            any({GL_MAP_READ_BIT, GL_MAP_WRITE_BIT, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT,
                 GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_RANGE_BIT, 0});
        const GLsizeiptr length = below(8);
        void* const mapping = glMapBufferRange(target, below(6), length, access);
        notes_.add("map", mapping != nullptr);
        if (mapping == nullptr) return;
        if (access & GL_MAP_READ_BIT && driver_draws())
            notes_.add("bytes", std::string(static_cast<char*>(mapping), length));
        if (access & GL_MAP_WRITE_BIT)
            std::memcpy(mapping, bytes.data(), access & GL_MAP_INVALIDATE_RANGE_BIT ? length : 1);
        if (below(4) != 0) glUnmapBuffer(target);
    }

    void set_uniform() {
        const GLint location = glGetUniformLocation(
            programs_[below(2)],
            any<const char*>({"colour", "shifts", "shifts[1]", "count", "cube", "none"}));
        const std::array values{fraction(), fraction(), fraction(), fraction(),
                                0.0f,       0.0f,       0.0f,       0.0f};
        switch (below(3)) {
        case 0: return glUniform4fv(location, any<GLsizei>({1, 1, 2, -1}), values.data());
        case 1: return glUniform2fv(location, any<GLsizei>({1, 2, 0}), values.data());
        default: return glUniform1i(location, any<GLint>({0, 1, 1, -1}));
        }
    }

    void draw() {
        static constexpr std::array<GLubyte, 4> kIndices{3, 2, 1, 0};
        const GLenum mode =
            below(5) != 0 ? GL_TRIANGLE_STRIP : any({GL_POINTS, GL_PATCHES, kBogus});
        const GLsizei count = below(5) != 0 ? 4 : any<GLsizei>({0, 3, -1});
        if (below(5) != 0) return glDrawArrays(mode, 0, count);
        glDrawElements(mode, count, any({GL_UNSIGNED_BYTE, GL_UNSIGNED_BYTE, GL_FLOAT}),
                       kIndices.data());
    }

    void query() {
        const GLenum asked = any({GL_ACTIVE_TEXTURE,
                                  GL_BLEND,
                                  GL_BLEND_DST_ALPHA,
                                  GL_BLEND_EQUATION_RGB,
                                  GL_BLEND_SRC_RGB,
                                  GL_COLOR_CLEAR_VALUE,
                                  GL_COLOR_WRITEMASK,
                                  GL_COPY_READ_BUFFER_BINDING,
                                  GL_CULL_FACE,
                                  GL_CULL_FACE_MODE,
                                  GL_CURRENT_PROGRAM,
                                  GL_DEPTH_RANGE,
                                  GL_DRAW_FRAMEBUFFER_BINDING,
                                  GL_LINE_WIDTH,
                                  GL_PACK_ROW_LENGTH,
                                  GL_READ_FRAMEBUFFER_BINDING,
                                  GL_SCISSOR_BOX,
                                  GL_SCISSOR_TEST,
                                  GL_STENCIL_BACK_FUNC,
                                  GL_STENCIL_BACK_WRITEMASK,
                                  GL_STENCIL_PASS_DEPTH_FAIL,
                                  GL_STENCIL_VALUE_MASK,
                                  GL_TEXTURE_BINDING_2D,
                                  GL_TEXTURE_BINDING_3D,
                                  GL_UNIFORM_BUFFER_BINDING,
                                  GL_UNPACK_ALIGNMENT,
                                  GL_VERTEX_ARRAY_BINDING,
                                  GL_VIEWPORT});
        switch (below(6)) {
        case 0: return note(glGetFloatv, asked);
        case 1: return note(glGetBooleanv, asked);
        case 2: return note(glGetInteger64v, asked);
        case 3: return notes_.add("enabled", glIsEnabled(capability()));
        case 4: {
            GLint value = -1;
            call(glGetVertexAttribiv,
                 {any({0, 3}),
                  any({GL_VERTEX_ATTRIB_ARRAY_SIZE, GL_VERTEX_ATTRIB_ARRAY_TYPE,
                       GL_VERTEX_ATTRIB_ARRAY_STRIDE}),
                  &value});
            notes_.add("attribute", value);
            glGetBufferParameteriv(buffer_target(), GL_BUFFER_SIZE, &value);
            return notes_.add("size", value);
        }
        default: return note(glGetIntegerv, asked);
        }
    }

    template <typename T>
    void note(void (*get)(GLenum, T*), GLenum asked) {
        std::array<T, 4> values{};
        get(asked, values.data());
        notes_.add(std::to_string(asked), values);
    }

    std::mt19937 random_;
    Notes& notes_;
    std::vector<GLuint> programs_;
    std::vector<GLuint> arrays_;
};

class Seeds : public testing::TestWithParam<unsigned> {};

TEST_P(Seeds, RandomCallsGiveTheHostsErrorsAnswersAndPixels) {
    const PlainReference plain;
    expect_same_as_host([](Notes& notes) {
        RandomCalls calls(GetParam(), notes);
        for (int i = 0; i < 10'000; ++i) calls.step();
        notes.add_error("last");
    });
}

INSTANTIATE_TEST_SUITE_P(RandomCalls, Seeds, testing::Range(0U, 8U));

}  // namespace
}  // namespace goldpipe::test
