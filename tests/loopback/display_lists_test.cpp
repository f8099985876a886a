// Display lists, primitives and attribute stacks: what they leave of the state that the guest
// follows.
#include "tests/loopback/comparison.h"
#include "tests/loopback/gl_thread.h"
#include "tests/loopback/guarded.h"

namespace goldpipe::test {
namespace {

void note_state(Notes& notes, const std::string& label) {
    notes.add_error(label);
    for (const GLenum name :
         {GL_ACTIVE_TEXTURE, GL_TEXTURE_BINDING_2D, GL_CURRENT_PROGRAM, GL_BLEND, GL_BLEND_SRC_RGB,
          GL_DEPTH_FUNC, GL_VIEWPORT, GL_DEPTH_RANGE, GL_LIGHTING, GL_ARRAY_BUFFER_BINDING,
          GL_UNPACK_ALIGNMENT, GL_LIST_BASE, GL_ELEMENT_ARRAY_BUFFER_BINDING,
          GL_CLIENT_ACTIVE_TEXTURE}) {
        std::array<GLfloat, 4> values{};
        glGetFloatv(name, values.data());
        notes.add(label + ' ' + std::to_string(name), values);
    }
}

void change_state(GLuint texture) {
    glActiveTexture(GL_TEXTURE1);
    glBindTexture(GL_TEXTURE_2D, texture);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE);
    glDepthFunc(GL_GREATER);
    glDepthRange(0.25, 0.5);
    glViewport(1, 2, 3, 4);
    glListBase(7);
}

void compile_list(GLuint list, const std::function<void()>& calls, GLenum mode = GL_COMPILE) {
    glNewList(list, mode);
    calls();
    glEndList();
}

TEST(DisplayLists, ChangeStateWhenTheyRunAndNotWhenTheyAreCompiled) {
    for (const GLenum mode : {GL_COMPILE, GL_COMPILE_AND_EXECUTE}) {
        expect_same_as_host(
            [&](Notes& notes) {
                const GLuint texture = generate(glGenTextures);
                compile_list(
                    1, [&] { change_state(texture); }, mode);
                note_state(notes, "compiled");
                glDisable(GL_BLEND);
                glCallList(1);
                note_state(notes, "called");
                EXPECT_TRUE(glIsEnabled(GL_BLEND));
            },
            kCompatibility);
    }
}

TEST(DisplayLists, ASetterIsCompiledEvenIfItWouldChangeNothingNow) {
    expect_same_as_host(
        [] {
            glEnable(GL_SCISSOR_TEST);
            compile_list(1, [] { glEnable(GL_SCISSOR_TEST); });
            glDisable(GL_SCISSOR_TEST);
            glScissor(0, 0, 4, 4);
            glCallList(1);
            clear_to(kRed);
            EXPECT_EQ(pixel_at(8, 8), kBlank);
        },
        kCompatibility);
}

TEST(DisplayLists, CallWhatANameMeansWhenTheyRun) {
    expect_same_as_host(
        [](Notes& notes) {
            compile_list(1, [] {
                glListBase(0x100);
                glCallLists(1, GL_2_BYTES, "\x01\x02");
                glCallList(1);
            });
            glCallList(1);
            note_state(notes, "undefined");
            compile_list(0x202, [] { glDepthFunc(GL_NEVER); });
            glCallList(1);
            EXPECT_EQ(integer(GL_DEPTH_FUNC), GL_NEVER);
            glDepthFunc(GL_LESS);
            glDeleteLists(0x200, 3);
            glCallList(1);
            note_state(notes, "deleted");
        },
        kCompatibility);
}

TEST(DisplayLists, ACallThatFailsInOneChangesNothing) {
    if (has_gl_thread()) GTEST_SKIP() << "the driver alone then gives a wrong active texture";
    expect_same_as_host(
        [](Notes& notes) {
            const GLuint cube = generate(glGenTextures);
            glBindTexture(GL_TEXTURE_CUBE_MAP, cube);
            compile_list(1, [&] {
                glPushAttrib(GL_ALL_ATTRIB_BITS);
                glBindTexture(GL_TEXTURE_2D, cube);
                glActiveTexture(GL_TEXTURE3);
                glUseProgram(1234);
                glDepthFunc(GL_RED);
            });
            glCallList(1);
            note_state(notes, "called");
            glPopAttrib();
            note_state(notes, "popped");
        },
        kCompatibility);
}

TEST(DisplayLists, OneMayLeaveAPrimitiveOpen) {
    expect_same_as_host(
        [](Notes& notes) {
            compile_list(1, [] { glBegin(GL_TRIANGLE_STRIP); });
            compile_list(2, [] { glDepthFunc(GL_NEVER); });
            glCallList(1);
            glEnable(GL_BLEND);
            glCallList(2);
            for (std::size_t i = 0; i < kQuad.size(); i += 2) glVertex2fv(&kQuad[i]);
            glEnd();
            note_state(notes, "ended");
        },
        kCompatibility);
}

TEST(DisplayLists, KeepTheArraysAndPixelsOfWhenTheyWereCompiled) {
    expect_same_as_host(
        [] {
            Guarded<GLubyte> colours{0, 255, 0, 0, 255, 0, 0, 255, 0, 0, 255, 0};
            Guarded<GLushort> indices{0, 1, 3, 2};
            make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
            glVertexPointer(2, GL_FLOAT, 0, nullptr);
            glBindBuffer(GL_ARRAY_BUFFER, 0);
            glColorPointer(3, GL_UNSIGNED_BYTE, 0, colours.data());
            glEnableClientState(GL_VERTEX_ARRAY);
            glEnableClientState(GL_COLOR_ARRAY);
            Pixel pixel = kRed;
            compile_list(1, [&] {
                glDrawElements(GL_QUADS, 4, GL_UNSIGNED_SHORT, indices.data());
                glWindowPos2i(2, 2);
                glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel.data());
            });
            std::ranges::fill(colours.values, 0);
            pixel = kBlue;
            EXPECT_EQ(pixel_at(8, 8), kBlank);
            glCallList(1);
            EXPECT_EQ(pixel_at(8, 8), kGreen);
            EXPECT_EQ(pixel_at(2, 2), kRed);
        },
        kCompatibility);
}

TEST(Primitives, OnlyAVertexIsLegalInsideOne) {
    expect_same_as_host(
        [](Notes& notes) {
            const GLuint buffer = generate(glGenBuffers);
            glBegin(GL_POINTS);
            glEnable(GL_BLEND);
            glBindBuffer(GL_ARRAY_BUFFER, buffer);
            glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
            notes.add("query", integer(GL_DEPTH_FUNC));
            notes.add("error", glGetError());
            glVertex2f(0, 0);
            glEnd();
            note_state(notes, "ended");
            glBegin(GL_RED);
            glEnable(GL_BLEND);
            note_state(notes, "never begun");
        },
        kCompatibility);
}

TEST(Primitives, AnArrayElementComesFromMemoryOrFromABuffer) {
    expect_same_as_host(
        [] {
            const Guarded<GLshort> colours{0, 32767, 0, 32767, 0, 0, 0, 0, 32767, 9000, 9000, 0};
            make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
            glVertexPointer(2, GL_FLOAT, 0, nullptr);
            glBindBuffer(GL_ARRAY_BUFFER, 0);
            glColorPointer(3, GL_SHORT, 0, colours.data());
            glEnableClientState(GL_VERTEX_ARRAY);
            glEnableClientState(GL_COLOR_ARRAY);
            glBegin(GL_TRIANGLE_STRIP);
            for (int i = 0; i < 4; ++i) glArrayElement(i);
            glEnd();
            EXPECT_NE(pixel_at(8, 8), kBlank);
        },
        kCompatibility);
}

TEST(AttributeStacks, EachBitRestoresItsOwnStateAndNoOther) {
    expect_same_as_host(
        [](Notes& notes) {
            const GLuint texture = generate(glGenTextures);
            for (GLbitfield bit = 1; bit <= GL_SCISSOR_BIT; bit *= 2) {
                glPushAttrib(GL_ALL_ATTRIB_BITS);
                glPushAttrib(bit);
                change_state(texture);
                glEnable(GL_LIGHTING);
                glPopAttrib();
                note_state(notes, "bit " + std::to_string(bit));
                glPopAttrib();
                note_state(notes, "all");
            }
            glPopAttrib();
            EXPECT_EQ(glGetError(), GL_STACK_UNDERFLOW);
        },
        kCompatibility);
}

TEST(AttributeStacks, ClientArraysAndPixelStoresComeBack) {
    for (const bool deletes : {false, true}) {
        expect_same_as_host(
            [&](Notes& notes) {
                glVertexPointer(2, GL_FLOAT, 0, kQuad.data());
                glEnableClientState(GL_VERTEX_ARRAY);
                glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
                const GLuint buffer = make_buffer(GL_ARRAY_BUFFER, 64, nullptr);
                glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
                glVertexPointer(4, GL_SHORT, 0, nullptr);
                glDisableClientState(GL_VERTEX_ARRAY);
                glClientActiveTexture(GL_TEXTURE2);
                glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
                if (deletes) glDeleteBuffers(1, &buffer);
                glPopClientAttrib();
                note_state(notes, "popped");
                glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
                EXPECT_EQ(pixel_at(8, 8), kWhite);
            },
            kCompatibility);
    }
}

}  // namespace
}  // namespace goldpipe::test
