// What ES 3.1 and 3.2 add.
#include <gmock/gmock.h>

#include "tests/loopback/comparison.h"
#include "tests/loopback/guarded.h"

namespace goldpipe::test {
namespace {

constexpr const char* kGreenShader = "out vec4 result; void main() { result = vec4(0, 1, 0, 1); }";

GLuint stage(GLenum type, const std::string& source) {
    return compile(type, source, "320 es");
}

TEST(Es32, ComputeWritesAnIndirectDrawAndAnImage) {
    expect_same_as_host([] {
        const GLuint texture = generate(glGenTextures);
        glBindTexture(GL_TEXTURE_2D, texture);
        glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1);
        glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0,
                         make_buffer(GL_DRAW_INDIRECT_BUFFER, 16, nullptr));
        use_shaders({stage(GL_COMPUTE_SHADER, R"(
            layout(local_size_x = 1) in;
            layout(binding = 0) buffer Command { uvec4 command; };
            layout(binding = 0, rgba8) writeonly uniform highp image2D image;
            void main() { command = uvec4(4, 1, 0, 0); imageStore(image, ivec2(0), vec4(0, 0, 1, 1)); })")});
        make_buffer(GL_DISPATCH_INDIRECT_BUFFER, 12, std::array{1, 1, 1}.data());
        glDispatchComputeIndirect(0);
        glMemoryBarrier(GL_ALL_BARRIER_BITS);

        draw_texture();
        clear_to(kRed);
        glDrawArraysIndirect(GL_TRIANGLE_STRIP, nullptr);
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
        glBindVertexArray(generate(glGenVertexArrays));
        glDrawArraysIndirect(GL_TRIANGLE_STRIP, nullptr);
        EXPECT_EQ(pixel_at(8, 8), kBlue);
    });
}

TEST(Es32, APipelineReadsOnlyTheClientArraysOfItsVertexStage) {
    const Guarded<GLfloat> none(0);
    expect_same_as_host([&] {
        const char* vertex =
            "#version 310 es\nlayout(location = 2) in vec4 p; void main() { gl_Position = p; }";
        const char* fragment =
            "#version 310 es\nuniform lowp vec4 c; out lowp vec4 r; void main() { r = c; }";
        const GLuint colouring = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &fragment);
        const GLuint pipeline = generate(glGenProgramPipelines);
        glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT,
                           glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &vertex));
        glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, colouring);
        glProgramUniform4f(colouring, glGetUniformLocation(colouring, "c"), 0, 1, 0, 1);
        glBindProgramPipeline(pipeline);

        glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, none.data());
        glVertexAttribPointer(2, 2, GL_FLOAT, GL_FALSE, 0, kQuad.data());
        glEnableVertexAttribArray(0);
        glEnableVertexAttribArray(2);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
        EXPECT_EQ(glCreateShaderProgramv(GL_TEXTURE_2D, 1, &vertex), 0);
        EXPECT_EQ(glGetError(), GL_INVALID_ENUM);
    });
}

TEST(Es32, TessellationAndGeometryShadersDraw) {
    expect_same_as_host([] {
        use_shaders({stage(GL_VERTEX_SHADER, "void main() {}"), stage(GL_TESS_CONTROL_SHADER, R"(
                         layout(vertices = 1) out;
                         void main() { for (int i = 0; i < 4; ++i) gl_TessLevelOuter[i] = 1.0; })"),
                     stage(GL_TESS_EVALUATION_SHADER, R"(
                         layout(quads) in;
                         void main() { gl_Position = vec4(gl_TessCoord.xy, 0, 1); })"),
                     stage(GL_GEOMETRY_SHADER, R"(
                         layout(triangles) in;
                         layout(triangle_strip, max_vertices = 3) out;
                         void main() {
                             for (int i = 0; i < 3; ++i) { gl_Position = gl_in[i].gl_Position - vec4(1, 0, 0, 0); EmitVertex(); }
                         })"),
                     stage(GL_FRAGMENT_SHADER, kGreenShader)});
        glPatchParameteri(GL_PATCH_VERTICES, 1);
        glDrawArrays(GL_PATCHES, 0, 1);
        EXPECT_EQ(pixel_at(4, 12), kGreen);
        EXPECT_EQ(pixel_at(12, 12), kBlank);
    });
}

TEST(Es32, SeparateVertexFormatsDrawAndAnswerQueries) {
    expect_same_as_host([] {
        use_colour_program();
        glBindVertexArray(generate(glGenVertexArrays));
        const GLuint buffer = make_buffer(GL_COPY_READ_BUFFER, sizeof(kQuad), kQuad.data());
        glBindVertexBuffer(3, buffer, 0, 8);
        glVertexAttribFormat(0, 2, GL_FLOAT, GL_FALSE, 0);
        glVertexAttribBinding(0, 3);
        glEnableVertexAttribArray(0);
        glVertexAttrib4f(1, 0, 1, 0, 1);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
        GLint name = 0;
        glGetVertexAttribiv(0, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, &name);
        EXPECT_EQ(name, buffer);
    });
}

TEST(Es32, ImagesAreCopiedAndLabelledByTheProgramsNames) {
    expect_same_as_host([] {
        const GLuint renderbuffer = 77;
        glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 1, 1);
        const GLuint source = make_texture(1, 1, kBlue.data());
        const GLuint copy = make_texture(1, 1, kRed.data());
        for (const GLuint texture : {source, copy}) {
            glBindTexture(GL_TEXTURE_2D, texture);
            glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                         (texture == copy ? kRed : kBlue).data());
        }
        glCopyImageSubData(source, GL_TEXTURE_2D, 0, 0, 0, 0, renderbuffer, GL_RENDERBUFFER, 0, 0,
                           0, 0, 1, 1, 1);
        glCopyImageSubData(renderbuffer, GL_RENDERBUFFER, 0, 0, 0, 0, copy, GL_TEXTURE_2D, 0, 0, 0,
                           0, 1, 1, 1);
        draw_texture();
        EXPECT_EQ(pixel_at(8, 8), kBlue);

        glObjectLabel(GL_RENDERBUFFER, renderbuffer, 3, Guarded<char>{'a', 'b', 'c'}.data());
        GLsizei length = 0;
        glGetObjectLabel(GL_RENDERBUFFER, renderbuffer, 2, &length, nullptr);
        EXPECT_EQ(length, 3);
        const Guarded<char> label(3);
        glGetObjectLabel(GL_RENDERBUFFER, renderbuffer, 3, nullptr, label.data());
        EXPECT_STREQ(label.data(), "ab");
    });
}

void keep_message(GLenum, GLenum type, GLuint, GLenum, GLsizei, const GLchar* text,
                  const void* messages) {
    static_cast<std::vector<std::string>*>(const_cast<void*>(messages))
        ->emplace_back(type == GL_DEBUG_TYPE_ERROR ? "error" : text);
}

void insert_message(const char* text) {
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 1,
                         GL_DEBUG_SEVERITY_HIGH, -1, text);
}

const CanvasOptions kDebug{.context = {EGL_CONTEXT_OPENGL_DEBUG, EGL_TRUE}};

TEST(Es32, SynchronousDebugMessagesArriveBeforeTheCallReturns) {
    expect_same_as_host(
        [] {
            std::vector<std::string> messages;
            glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
            glDebugMessageCallback(keep_message, &messages);
            insert_message("hello");
            EXPECT_THAT(messages, testing::ElementsAre("hello"));
            glBindBuffer(GL_TEXTURE_2D, 1);
            EXPECT_THAT(messages, testing::ElementsAre("hello", "error"));
            EXPECT_EQ(glGetError(), GL_INVALID_ENUM);

            void* argument = nullptr;
            glGetPointerv(GL_DEBUG_CALLBACK_USER_PARAM, &argument);
            EXPECT_EQ(argument, &messages);
            glDebugMessageCallback(nullptr, nullptr);
        },
        kDebug);
}

TEST(Es32, OtherDebugMessagesArriveByTheNextFlush) {
    expect_same_as_host(
        [] {
            std::vector<std::string> messages;
            glDebugMessageCallback(keep_message, &messages);
            insert_message("one");
            glFlush();
            EXPECT_THAT(messages, testing::ElementsAre("one"));
            insert_message("two");
            glDebugMessageCallback(nullptr, nullptr);
            EXPECT_THAT(messages, testing::ElementsAre("one", "two"));
        },
        kDebug);
}

TEST(Es32, MarkersAndErrorsArriveWithNoFurtherCall) {
    expect_same_as_host(
        [] {
            std::vector<std::string> messages;
            glDebugMessageCallback(keep_message, &messages);
            insert_message("one");
            EXPECT_THAT(messages, testing::ElementsAre("one"));
            glBindBuffer(GL_TEXTURE_2D, 1);
            EXPECT_THAT(messages, testing::ElementsAre("one", "error"));
            EXPECT_EQ(glGetError(), GL_INVALID_ENUM);
            glDebugMessageCallback(nullptr, nullptr);
        },
        kDebug);
}

TEST(Es32, AnOrdinaryContextCanSwitchDebugOutputOn) {
    expect_same_as_host([] {
        std::vector<std::string> messages;
        glDebugMessageCallback(keep_message, &messages);
        glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
        insert_message("unheard");
        glEnable(GL_DEBUG_OUTPUT);
        insert_message("heard");
        EXPECT_THAT(messages, testing::ElementsAre("heard"));
        glDebugMessageCallback(nullptr, nullptr);
    });
}

// Not compared, since the host's driver can crash.
TEST(Es32, ARunOfViewportsCannotWrapAround) {
    const Canvas canvas;
    const auto check = [](auto set, auto second, GLenum name) {
        const std::array<decltype(second), 8> values{0, second, 2, 2, 0, second, 2, 2};
        set(UINT32_MAX, 2, values.data());
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE) << name;
        set(1, 1, values.data());
        EXPECT_EQ(glGetError(), GL_NO_ERROR) << name;
        std::array<GLfloat, 4> found{};
        extension<PFNGLGETFLOATI_VOESPROC>("glGetFloati_vOES")(name, 1, found.data());
        EXPECT_EQ(found[1], second) << name;
    };
    check(extension<PFNGLDEPTHRANGEARRAYFVOESPROC>("glDepthRangeArrayfvOES"), 0.5F, GL_DEPTH_RANGE);
    check(extension<PFNGLSCISSORARRAYVOESPROC>("glScissorArrayvOES"), 3, GL_SCISSOR_BOX);
    check(extension<PFNGLVIEWPORTARRAYVOESPROC>("glViewportArrayvOES"), 3.0F, GL_VIEWPORT);
}

TEST(Es32, TheDebugLogHoldsNothingOfThePipesOwn) {
    expect_same_as_host(
        [] {
            GLint value = 0;
            glGetUniformiv(use_program(kCoverShader, kGreenShader), 99, &value);
            EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
            insert_message("last");

            std::array<GLenum, 4> types{};
            std::array<char, 1024> text{};
            EXPECT_EQ(glGetDebugMessageLog(4, text.size(), nullptr, types.data(), nullptr, nullptr,
                                           nullptr, text.data()),
                      2);
            EXPECT_THAT(types,
                        testing::ElementsAre(GL_DEBUG_TYPE_ERROR, GL_DEBUG_TYPE_MARKER, 0, 0));
        },
        kDebug);
}

}  // namespace
}  // namespace goldpipe::test
