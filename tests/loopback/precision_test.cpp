// On a CPU rasteriser mediump and lowp run as highp, and nothing else about a shader changes.
#include <gtest/gtest.h>

#include "tests/loopback/comparison.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

constexpr const char* kVertexShader = R"(#version 100
    attribute vec2 corner;
    void main() { gl_Position = vec4(corner, 0, 1); })";

/// Half floats cannot tell 4097 from 4096, or count to 70,000.
constexpr const char* kNeedsHighp = R"(#version 100
    #ifdef GL_OES_standard_derivatives // lowp
    #  extension GL_OES_standard_derivatives : enable
    #endif
    #define LEAST lowp
    precision mediump float;
    uniform float big, one;
    uniform LEAST float small;
    uniform int many;
    uniform sampler2D white;
    void main() {
        gl_FragColor = vec4(fract((big + one) * small) > 0.0,
                            many * many > 60000,
                            fract(texture2D(white, vec2(0)).r * 2048.5) > 0.0,
                            fract(gl_FragCoord.x + 2048.0) > 0.0);
    })";

std::array<GLint, 3> format_of(GLenum type) {
    std::array<GLint, 3> format{};
    glGetShaderPrecisionFormat(GL_FRAGMENT_SHADER, type, format.data(), &format[2]);
    return format;
}

Pixel draw_with(GLuint program) {
    glUseProgram(program);
    glUniform1f(glGetUniformLocation(program, "big"), 4096);
    glUniform1f(glGetUniformLocation(program, "one"), 1);
    glUniform1f(glGetUniformLocation(program, "small"), 0.5);
    glUniform1i(glGetUniformLocation(program, "many"), 265);
    make_texture(1, 1, kWhite.data());
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, kQuad.data());
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    return pixel_at(3, 3);
}

void set_source(GLuint shader, const char* text) {
    glShaderSource(shader, 1, &text, nullptr);
}

TEST(Precision, IsAsHighAsTheFormatsSay) {
    if (!driver_draws()) GTEST_SKIP() << "a GPU keeps its own";
    const Canvas canvas;
    for (const GLenum type : {GL_LOW_FLOAT, GL_MEDIUM_FLOAT})
        EXPECT_EQ(format_of(type), format_of(GL_HIGH_FLOAT));
    for (const GLenum type : {GL_LOW_INT, GL_MEDIUM_INT})
        EXPECT_EQ(format_of(type), format_of(GL_HIGH_INT));
    EXPECT_EQ(draw_with(use_program(kVertexShader, kNeedsHighp)), kWhite);
}

TEST(Precision, IsRaisedInWhatWasCompiledAndNotInALaterSource) {
    if (!driver_draws()) GTEST_SKIP() << "a GPU keeps its own";
    const Canvas canvas;
    const GLuint fragment = compile(GL_FRAGMENT_SHADER, kNeedsHighp);
    set_source(fragment, "void main() { gl_FragColor = vec4(0, 0, 0, 1); }");
    set_source(fragment, "void main() { gl_FragColor = vec4(1, 0, 0, 1); }");
    const GLuint program = use_shaders({compile(GL_VERTEX_SHADER, kVertexShader), fragment});
    EXPECT_EQ(draw_with(program), kWhite);
    glCompileShader(fragment);
    glLinkProgram(program);
    EXPECT_EQ(draw_with(program), kRed);
}

TEST(Precision, LeavesSourcesAttachmentsAndErrorsAsTheDriverHasThem) {
    expect_same_as_host([](Notes& notes) {
        const GLuint vertex =
            compile(GL_VERTEX_SHADER, "uniform highp vec4 u; void main() { gl_Position = u; }");
        const GLuint program = glCreateProgram();
        glAttachShader(program, vertex);
        for (const std::string precision : {"highp", "mediump"}) {
            const GLuint fragment =
                compile(GL_FRAGMENT_SHADER, "uniform " + precision +
                                                " vec4 u; out lowp vec4 o; void main() { o = u; }");
            glAttachShader(program, fragment);
            glDeleteShader(fragment);
            glLinkProgram(program);
            GLint is_linked = 0;
            glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
            EXPECT_EQ(is_linked, precision == "highp");

            std::array<char, 512> text{};
            glGetShaderSource(fragment, text.size(), nullptr, text.data());
            notes.add("source", std::string(text.data()));
            std::array<GLuint, 3> attached{};
            glGetAttachedShaders(program, attached.size(), nullptr, attached.data());
            EXPECT_EQ(attached, (std::array{vertex, fragment, 0U}));
            glDetachShader(program, fragment);
            notes.add("lives", glIsShader(fragment));
        }
    });
}

TEST(Precision, AShaderThatCannotBeRewrittenRunsAsItIs) {
    expect_same_as_host([] {
        draw_with(use_program(kVertexShader, R"(#version 100
            precision mediump float;
            #define mediump 1.0
            #define lowp 0.0
            void main() { gl_FragColor = vec4(lowp, mediump, lowp, mediump); })"));
    });
    expect_same_as_host([] {
        draw_with(use_program(kVertexShader, R"(#version 100
            void main() { gl_FragColor = vec4(__LINE__ == 2, 0, 0, 1); })"));
    });
}

}  // namespace
}  // namespace goldpipe::test
