// Desktop GL's own rules, in its two profiles.
#include <gmock/gmock.h>

#include "tests/loopback/comparison.h"
#include "tests/loopback/gl_thread.h"
#include "tests/loopback/guarded.h"
#include "transport/api/tables.h"
#include "transport/api/word_list.h"

namespace goldpipe::test {
namespace {

TEST(Desktop, EglKeepsTheApiForEachThreadAndTellsAContexts) {
    const Canvas canvas(kCore);
    EGLint type = 0;
    eglQueryContext(canvas.display, canvas.context, EGL_CONTEXT_CLIENT_TYPE, &type);
    EXPECT_EQ(type, EGL_OPENGL_API);
    EXPECT_EQ(integer(GL_CONTEXT_PROFILE_MASK), GL_CONTEXT_CORE_PROFILE_BIT);
    EXPECT_THAT(split_words(eglQueryString(canvas.display, EGL_CLIENT_APIS)),
                testing::ElementsAre("OpenGL", "OpenGL_ES"));
}

TEST(Desktop, AVersionThatTheHostLacksIsABadMatch) {
    EGLDisplay display = default_display();
    eglBindAPI(EGL_OPENGL_API);
    const Attributes version{EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 9, EGL_NONE};
    EXPECT_EQ(eglCreateContext(display, choose_config(display), nullptr, version.data()), nullptr);
    EXPECT_EQ(eglGetError(), EGL_BAD_MATCH);
    eglBindAPI(EGL_OPENGL_ES_API);
}

TEST(Desktop, TheCoreProfileRefusesWhatItRemoved) {
    const PlainReference plain;
    expect_same_as_host(
        [](Notes& notes) {
            glBindBuffer(GL_ARRAY_BUFFER, 77);
            notes.add_error("a made-up buffer");
            glBindTexture(GL_TEXTURE_2D, 77);
            notes.add_error("a made-up texture");
            notes.add("bound", integer(GL_ARRAY_BUFFER_BINDING) + integer(GL_TEXTURE_BINDING_2D));
            glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, kQuad.data());
            notes.add_error("no vertex array object");
            EXPECT_EQ(glGetString(GL_EXTENSIONS), nullptr);
            notes.add_error("the extension string");
            glBegin(GL_TRIANGLES);
            notes.add_error("glBegin");
            glEnable(GL_LIGHTING);
            notes.add_error("lighting");
        },
        kCore);
}

/// The count of each name's values is the pipe's own knowledge.
TEST(Desktop, EveryQueryWritesAsManyValuesAsTheDriverDoes) {
    constexpr GLfloat kUntouched = -12345;
    const std::map<std::string, std::function<void(GLenum, GLfloat*)>> queries{
        {"state", glGetFloatv},
        {"texture", [](GLenum name, GLfloat* to) { glGetTexParameterfv(GL_TEXTURE_2D, name, to); }},
        {"environment", [](GLenum name, GLfloat* to) { glGetTexEnvfv(GL_TEXTURE_ENV, name, to); }},
        {"generation", [](GLenum name, GLfloat* to) { glGetTexGenfv(GL_S, name, to); }},
        {"light", [](GLenum name, GLfloat* to) { glGetLightfv(GL_LIGHT0, name, to); }},
        {"material", [](GLenum name, GLfloat* to) { glGetMaterialfv(GL_FRONT, name, to); }},
        {"indexed", [](GLenum name, GLfloat* to) { glGetFloati_v(name, 0, to); }}};
    expect_same_as_host(
        [&](Notes& notes) {
            for (GLenum name = 0; name < 0x10000; ++name) {
                if (!is_known_enum(name)) continue;
                for (const auto& [label, query] : queries) {
                    std::vector<GLfloat> values(256, kUntouched);
                    query(name, values.data());
                    if (glGetError() != GL_NO_ERROR) continue;
                    notes.add(label + ' ' + std::to_string(name),
                              values.size() - std::ranges::count(values, kUntouched));
                }
            }
        },
        kCompatibility);
}

TEST(Desktop, AnArrayThatThePipelineDoesNotReadMayDangle) {
    const Canvas canvas(kCompatibility);
    const Guarded<GLfloat> nothing(0);
    glVertexPointer(2, GL_FLOAT, 0, kQuad.data());
    glNormalPointer(GL_FLOAT, 0, nothing.end());
    glTexCoordPointer(2, GL_FLOAT, 0, nothing.end());
    for (const GLenum array : {GL_VERTEX_ARRAY, GL_NORMAL_ARRAY, GL_TEXTURE_COORD_ARRAY})
        glEnableClientState(array);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_EQ(pixel_at(8, 8), kWhite);
}

TEST(Desktop, AShaderReadsTheNamedArraysThatItNames) {
    expect_same_as_host(
        [] {
            use_shaders({compile(GL_VERTEX_SHADER, R"(#version 120
            void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_MultiTexCoord3; })")});
            const Guarded<GLfloat> green{0, 1, 0, 1, 0, 1, 0, 1};
            glInterleavedArrays(GL_V2F, 0, kQuad.data());
            glClientActiveTexture(GL_TEXTURE3);
            glTexCoordPointer(2, GL_FLOAT, 0, green.data());
            glEnableClientState(GL_TEXTURE_COORD_ARRAY);
            glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
            EXPECT_EQ(pixel_at(8, 8), kGreen);
        },
        kCompatibility);
}

TEST(Desktop, IndicesAreReadAsFarAsTheProgramsRestartIndex) {
    expect_same_as_host(
        [] {
            const Guarded<GLfloat> corners{-1, -1, 1, -1, -1, 1, 1, 1};
            const Guarded<GLushort> indices{0, 1, 2, 9999, 3, 2, 1};
            glVertexPointer(2, GL_FLOAT, 0, corners.data());
            glEnableClientState(GL_VERTEX_ARRAY);
            glEnable(GL_PRIMITIVE_RESTART);
            glPrimitiveRestartIndex(9999);
            glDrawElements(GL_TRIANGLE_STRIP, 7, GL_UNSIGNED_SHORT, indices.data());
            EXPECT_EQ(pixel_at(14, 14), kWhite);
        },
        kCompatibility);
}

TEST(Desktop, AnIndirectDrawTakesItsCommandAndItsArraysFromMemory) {
    for (const bool is_in_buffer : {false, true}) {
        expect_same_as_host(
            [&] {
                const Guarded<GLuint> command{4, 1, 0, 0};
                if (is_in_buffer) make_buffer(GL_DRAW_INDIRECT_BUFFER, 16, command.data());
                glVertexPointer(2, GL_FLOAT, 0, kQuad.data());
                glEnableClientState(GL_VERTEX_ARRAY);
                glDrawArraysIndirect(GL_TRIANGLE_STRIP, is_in_buffer ? nullptr : command.data());
                EXPECT_EQ(pixel_at(8, 8), kWhite);
            },
            kCompatibility);
    }
}

TEST(Desktop, AUniformIsReadNoFurtherThanItsArray) {
    expect_same_as_host(
        [] {
            const GLuint program = use_program(
                kCoverShader, "uniform vec4 parts[3]; out vec4 c; void main() { c = parts[2]; }");
            const Guarded<GLfloat> values{0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1};
            glUniform4fv(glGetUniformLocation(program, "parts"), INT_MAX, values.data());
            glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
            EXPECT_EQ(pixel_at(8, 8), kGreen);
        },
        kCompatibility);
}

TEST(Desktop, SelectionAndFeedbackFillTheProgramsBuffers) {
    expect_same_as_host(
        [](Notes& notes) {
            const Guarded<GLuint> hits(4, 99);
            glSelectBuffer(4, hits.data());
            glRenderMode(GL_SELECT);
            glPushName(42);
            glRectf(-1, -1, 0, 0);
            const Guarded<GLfloat> tokens(5, 99);
            glFeedbackBuffer(5, GL_2D, tokens.data());
            EXPECT_EQ(glRenderMode(GL_FEEDBACK), 1);
            EXPECT_EQ(hits.values[3], 42U);
            glBegin(GL_POINTS);
            glVertex2f(0, 0.5f);
            glEnd();
            notes.add("count", glRenderMode(GL_RENDER));
            EXPECT_THAT(tokens.values, testing::ElementsAre(GL_POINT_TOKEN, 8, 12, 99, 99));
        },
        kCompatibility);
}

TEST(Desktop, AWholeCubeMapIsReadByItsNameInEitherProfile) {
    for (const CanvasOptions& options : {kCore, kCompatibility}) {
        expect_same_as_host(
            [] {
                const std::array faces{kRed, kGreen, kBlue, kWhite, kGreen, kRed};
                GLuint cube = 0;
                glCreateTextures(GL_TEXTURE_CUBE_MAP, 1, &cube);
                glTextureStorage2D(cube, 1, GL_RGBA8, 1, 1);
                glTextureSubImage3D(cube, 0, 0, 0, 0, 1, 1, 6, GL_RGBA, GL_UNSIGNED_BYTE,
                                    faces.data());
                const Guarded<Pixel> read(6);
                glGetTextureImage(cube, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(faces), read.data());
                EXPECT_THAT(read.values, testing::ElementsAreArray(faces));
            },
            options);
    }
}

TEST(Desktop, APartOfACompressedImageIsReadInItsOwnBlocks) {
    expect_same_as_host(
        [] {
            const std::string blocks = "01234567abcdefghABCDEFGH76543210";
            const GLuint texture = generate(glGenTextures);
            glBindTexture(GL_TEXTURE_2D, texture);
            glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8, 8, 0, 32,
                                   blocks.data());
            const Guarded<char> read(16);
            glGetCompressedTextureSubImage(texture, 0, 4, 0, 0, 4, 8, 1, 16, read.data());
            EXPECT_EQ(std::string_view(read.data(), 16), "abcdefgh76543210");
        },
        kCore);
}

TEST(Desktop, ABufferIsOneWhetherItIsBoundOrNamed) {
    expect_same_as_host(
        [](Notes& notes) {
            const GLuint other = make_buffer(GL_ARRAY_BUFFER, 4, "abc");
            GLuint named = 0;
            glCreateBuffers(1, &named);
            glNamedBufferData(named, 4, "123", GL_DYNAMIC_DRAW);
            EXPECT_EQ(integer(GL_ARRAY_BUFFER_BINDING), other);
            glBindBuffer(GL_COPY_READ_BUFFER, named);
            static_cast<char*>(glMapBuffer(GL_COPY_READ_BUFFER, GL_READ_WRITE))[0] = 'x';
            EXPECT_TRUE(glUnmapNamedBuffer(named));
            glCopyNamedBufferSubData(other, named, 1, 1, 1);
            EXPECT_STREQ(static_cast<char*>(glMapNamedBuffer(named, GL_READ_WRITE)), "xb3");
            glNamedBufferData(77, 4, nullptr, GL_STATIC_DRAW);
            notes.add_error("no such buffer");
        },
        kCore);
}

}  // namespace
}  // namespace goldpipe::test
