#include "tests/loopback/comparison.h"
#include "tests/loopback/guarded.h"

namespace goldpipe::test {
namespace {

constexpr const char* kPlainShader =
    "uniform vec4 colour; out vec4 result; void main() { result = colour; }";

void draw_in_green(GLuint program) {
    glUniform4f(glGetUniformLocation(program, "colour"), 0, 1, 0, 1);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_EQ(pixel_at(8, 8), kGreen);
}

void replace_fragment_shader(GLuint program, const std::string& source) {
    std::array<GLuint, 2> shaders{};
    glGetAttachedShaders(program, 2, nullptr, shaders.data());
    for (const GLuint shader : shaders) {
        GLint type = 0;
        glGetShaderiv(shader, GL_SHADER_TYPE, &type);
        if (type == GL_FRAGMENT_SHADER) glDetachShader(program, shader);
    }
    glAttachShader(program, compile(GL_FRAGMENT_SHADER, source));
    glLinkProgram(program);
}

TEST(Programs, ReflectionAnswersAsTheHostDoes) {
    expect_same_as_host([](Notes& notes) {
        const GLuint program = use_program(R"(
            in mat3 frame; in vec4 position;
            struct Light { vec4 colour; float falloff[2]; };
            uniform Light lights[2]; uniform vec4 tints[3]; uniform float grid[2][2]; uniform float single;
            uniform Block { vec4 member; } blocks[2];
            void main() {
                int i = gl_VertexID;
                gl_Position = vec4(frame[i], grid[i][i]) + position + tints[i] * single + blocks[1].member
                            + blocks[0].member + lights[i].colour * lights[i].falloff[i];
            })",
                                           "void main() {}", "310 es");

        for (const char* name : {"frame",
                                 "position",
                                 "position[0]",
                                 "lights",
                                 "lights[1]",
                                 "lights[1].colour",
                                 "lights[2].colour",
                                 "lights[1].falloff",
                                 "lights[1].falloff[1]",
                                 "tints",
                                 "tints[0]",
                                 "tints[2]",
                                 "tints[3]",
                                 "tints[02]",
                                 "tints[-1]",
                                 "tints[ 1]",
                                 "tints[]",
                                 "grid[1]",
                                 "grid[1][1]",
                                 "single",
                                 "single[0]",
                                 "single[1]",
                                 "Block",
                                 "Block[1]",
                                 "Block.member",
                                 "gl_VertexID",
                                 "missing",
                                 ""}) {
            notes.add(name, std::tuple(glGetUniformLocation(program, name),
                                       glGetAttribLocation(program, name),
                                       glGetUniformBlockIndex(program, name)));
        }
        for (const auto get : {glGetActiveUniform, glGetActiveAttrib}) {
            for (GLuint index = 0; index < 12; ++index) {
                for (const GLsizei capacity : {-1, 1, 4, 30}) {
                    std::string name(32, '.');
                    std::tuple<GLsizei, GLint, GLenum> out{-7, -7, 7};
                    get(program, index, capacity, &std::get<0>(out), &std::get<1>(out),
                        &std::get<2>(out), name.data());
                    notes.add(name, out);
                    notes.add_error("variable");
                }
            }
        }
    });
}

TEST(Programs, LocationsAreThoseOfTheLatestLink) {
    expect_same_as_host([](Notes& notes) {
        const GLuint program = use_program(kCoverShader, R"(
            uniform vec4 a, b, colour; out vec4 result; void main() { result = a + b + colour; })");
        notes.add("before", glGetUniformLocation(program, "colour"));
        replace_fragment_shader(program, kPlainShader);
        EXPECT_EQ(glGetUniformLocation(program, "a"), -1);
        draw_in_green(program);
    });
}

TEST(Programs, AFailedRelinkLeavesTheOldExecutableInUse) {
    expect_same_as_host([](Notes& notes) {
        const GLuint program = use_colour_program();
        replace_fragment_shader(
            program,
            "in vec3 unmatched; out vec4 result; void main() { result = unmatched.xyzz; }");
        std::string log(200, '\0');
        glGetProgramInfoLog(program, log.size(), nullptr, log.data());
        notes.add("log", log);
        EXPECT_EQ(glGetUniformLocation(program, "colour"), -1);
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);

        glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, kQuad.data());
        glEnableVertexAttribArray(0);
        glVertexAttrib4f(1, 0, 1, 0, 1);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
    });
}

TEST(Programs, ABinaryBringsItsOwnLocations) {
    expect_same_as_host([] {
        if (integer(GL_NUM_PROGRAM_BINARY_FORMATS) == 0)
            GTEST_SKIP() << "the driver has no binaries";
        const GLuint source = use_program(kCoverShader, kPlainShader);
        std::vector<char> binary(1 << 20);
        GLsizei length = 0;
        GLenum format = GL_NONE;
        glGetProgramBinary(source, binary.size(), &length, &format, binary.data());

        const GLuint program = use_colour_program();
        EXPECT_EQ(glGetUniformLocation(program, "colour"), -1);
        glProgramBinary(program, format, binary.data(), length);
        glUseProgram(program);
        draw_in_green(program);
    });
}

TEST(Programs, DeletedObjectsLiveUntilTheyAreLetGo) {
    expect_same_as_host([] {
        const GLuint shader = compile(GL_FRAGMENT_SHADER, kPlainShader);
        const GLuint program = use_shaders({compile(GL_VERTEX_SHADER, kCoverShader), shader});
        glDeleteProgram(program);
        // More than the host remembers of names that are truly gone.
        for (int i = 0; i < 3000; ++i) glDeleteProgram(glCreateProgram());

        EXPECT_TRUE(glIsShader(shader));
        EXPECT_EQ(integer(GL_CURRENT_PROGRAM), program);
        draw_in_green(program);
        glUseProgram(0);
        EXPECT_FALSE(glIsProgram(program));
        EXPECT_FALSE(glIsShader(shader));
        glUseProgram(program);
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
    });
}

TEST(Programs, SourceIsReadToItsStatedLengths) {
    const Guarded<char> unterminated{'v', 'o', 'i', 'd', ' '};
    expect_same_as_host([&] {
        const GLuint shader = glCreateShader(GL_VERTEX_SHADER);
        const std::array<const char*, 3> parts{unterminated.data(), "main() {}", "ignored"};
        glShaderSource(shader, 3, parts.data(), std::array{5, -1, 0}.data());
        const Guarded<char> source(15);
        glGetShaderSource(shader, 15, nullptr, source.data());
        EXPECT_STREQ(source.data(), "void main() {}");
    });
}

TEST(Programs, AUniformQueryWritesJustThatUniform) {
    expect_same_as_host([] {
        const GLuint program = use_program(kCoverShader, R"(
            uniform mat3x2 matrix; uniform ivec2 pair; out vec4 result;
            void main() { result = vec4(matrix[pair.x], pair); })");
        const GLint matrix = glGetUniformLocation(program, "matrix");
        const Guarded<GLfloat> sent{0, 1, 2, 3, 1, 0};
        glUniformMatrix3x2fv(matrix, 1, GL_FALSE, sent.data());
        const Guarded<GLfloat> floats(6, 9);
        glGetUniformfv(program, matrix, floats.data());
        EXPECT_TRUE(std::ranges::equal(floats.values, sent.values));

        const Guarded<GLint> pair(2, 9);
        glGetnUniformiv(program, glGetUniformLocation(program, "pair"), 8, pair.data());
        EXPECT_EQ(pair.values[1], 0);
    });
}

/// llvmpipe on its own crashes, so there is nothing to compare with.
TEST(Programs, AMemberOfABlockHasNoLocationToQuery) {
    const Canvas canvas;
    const GLuint program = use_program(kCoverShader, R"(
        uniform Block { float one; float two[2]; }; uniform float plain[2]; out vec4 result;
        void main() { result = vec4(one, two[1], plain[0], plain[1]); })");
    const GLint first = glGetUniformLocation(program, "plain[0]");
    const GLint second = glGetUniformLocation(program, "plain[1]");
    glUniform1fv(first, 2, std::array{7.0F, 7.0F}.data());

    for (GLint location = -1; location < 8; ++location) {
        SCOPED_TRACE(location);
        const bool is_uniform = location == first || location == second;
        const auto check = [&](auto value, auto query) {
            query(&value);
            EXPECT_EQ(glGetError(), is_uniform ? GL_NO_ERROR : GL_INVALID_OPERATION);
            EXPECT_EQ(value, is_uniform ? 7 : 9);
        };
        check(9.0F, std::bind_front(glGetUniformfv, program, location));
        check(9, std::bind_front(glGetUniformiv, program, location));
        check(9U, std::bind_front(glGetUniformuiv, program, location));
        check(9.0F, std::bind_front(glGetnUniformfv, program, location, 4));
        check(9, std::bind_front(glGetnUniformiv, program, location, 4));
        check(9U, std::bind_front(glGetnUniformuiv, program, location, 4));
    }
}

TEST(Programs, TooManyVaryingsAreRefusedUnread) {
    const Guarded<const char*> one_name{"value"};
    expect_same_as_host([&] {
        glTransformFeedbackVaryings(glCreateProgram(),
                                    integer(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS) + 1,
                                    one_name.data(), GL_SEPARATE_ATTRIBS);
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
    });
}

TEST(Programs, ExternalSamplersAreDecidedAfterPreprocessing) {
    expect_same_as_host([] {
        const GLuint old = compile(GL_FRAGMENT_SHADER, R"(#version 100
            #ifdef NEVER
            uniform samplerExternalOES image;
            #else
            uniform sampler2D image;
            #endif
            void main() { gl_FragColor = texture2D(image, vec2(0)); })");
        const GLuint recent = compile(GL_FRAGMENT_SHADER, R"(#version 300 es
            #extension GL_OES_EGL_image_external_essl3 : require
            uniform samplerExternalOES image;
            out mediump vec4 result;
            void main() { result = texture(image, vec2(0)); })");
        EXPECT_TRUE(glIsShader(old) && glIsShader(recent));
    });
}

}  // namespace
}  // namespace goldpipe::test
