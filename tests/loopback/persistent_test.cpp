// Persistent mappings, which are memory that the guest shares with the host.
#include <cstring>

#include "tests/loopback/comparison.h"
#include "transport/api/word_list.h"

namespace goldpipe::test {
namespace {

constexpr GLbitfield kFlags =
    GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;

template <typename T>
T* map_new_buffer(GLenum target, std::size_t size, const void* data = nullptr) {
    glBindBuffer(target, generate(glGenBuffers));
    glBufferStorage(target, size, data, kFlags);
    return static_cast<T*>(glMapBufferRange(target, 0, size, kFlags));
}

void wait_for_fence() {
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    EXPECT_NE(glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED),
              GL_WAIT_FAILED);
    GLint status = 0;
    glGetSynciv(fence, GL_SYNC_STATUS, 1, nullptr, &status);
    EXPECT_EQ(status, GL_SIGNALED);
    glDeleteSync(fence);
}

TEST(BufferStorage, IsOfferedOnlyWhereThePipeCanShareMemory) {
    const Canvas canvas(kCompatibility);
    const auto text = [](GLenum name) {
        return std::string(reinterpret_cast<const char*>(glGetString(name)));
    };
    EXPECT_EQ(contains(split_words(text(GL_EXTENSIONS)), "GL_ARB_buffer_storage"), has_regions());
    if (has_regions()) return;
    EXPECT_EQ(integer(GL_MINOR_VERSION), 3);
    EXPECT_TRUE(text(GL_VERSION).starts_with("4.3 "));
    EXPECT_EQ(text(GL_SHADING_LANGUAGE_VERSION), "4.30");
    EXPECT_THROW(
        Canvas({.version = 4, .context = {EGL_CONTEXT_MINOR_VERSION, 4}, .api = EGL_OPENGL_API}),
        std::runtime_error);
    eglBindAPI(EGL_OPENGL_ES_API);
}

class Persistent : public testing::Test {
protected:
    void SetUp() override {
        if (!has_regions()) GTEST_SKIP() << "this pipe shares no memory";
    }
};

TEST_F(Persistent, ADrawSeesWhatTheProgramWrote) {
    expect_same_as_host(
        [] {
            auto* const corners = map_new_buffer<GLfloat>(GL_ARRAY_BUFFER, sizeof(kQuad));
            glVertexPointer(2, GL_FLOAT, 0, nullptr);
            glEnableClientState(GL_VERTEX_ARRAY);
            std::ranges::copy(kQuad, corners);
            glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
            wait_for_fence();
            corners[2] = corners[6] = 0;
            glColor3f(1, 0, 0);
            glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
            EXPECT_EQ(pixel_at(2, 8), kRed);
            EXPECT_EQ(pixel_at(14, 8), kWhite);
        },
        kCompatibility);
}

TEST_F(Persistent, TheProgramSeesWhatTheGpuWroteOnceItsFenceHasSignalled) {
    expect_same_as_host(
        [] {
            const auto* const pixel = map_new_buffer<Pixel>(GL_PIXEL_PACK_BUFFER, 4, kBlue.data());
            EXPECT_EQ(*pixel, kBlue);
            for (const Pixel colour : {kRed, kGreen}) {
                clear_to(colour);
                glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
                wait_for_fence();
                EXPECT_EQ(*pixel, colour);
            }
        },
        kCore);
}

TEST_F(Persistent, ADeletedBufferLastsWhileAVertexArrayHasIt) {
    expect_same_as_host(
        [] {
            use_colour_program();
            GLuint array = 0;
            glCreateVertexArrays(1, &array);
            map_new_buffer<GLfloat>(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
            const GLuint buffer = integer(GL_ARRAY_BUFFER_BINDING);
            glVertexArrayVertexBuffer(array, 0, buffer, 0, 2 * sizeof(GLfloat));
            glVertexArrayAttribFormat(array, 0, 2, GL_FLOAT, GL_FALSE, 0);
            glEnableVertexArrayAttrib(array, 0);
            glDeleteBuffers(1, &buffer);
            for (int i = 0; i < 8; ++i) {
                map_new_buffer<char>(GL_ARRAY_BUFFER, sizeof(kQuad));
                const GLuint brief = integer(GL_ARRAY_BUFFER_BINDING);
                glDeleteBuffers(1, &brief);
            }
            glBindVertexArray(array);
            glVertexAttrib4f(1, 0, 1, 0, 1);
            glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
            EXPECT_EQ(pixel_at(8, 8), kGreen);
        },
        kCore);
}

TEST_F(Persistent, DeletedBuffersGiveTheirMemoryBack) {
    const Canvas canvas(kCore);
    // Together they are far past the guest's limit.
    for (int i = 0; i < (is_in_vm() ? 8 : 400); ++i) {
        ASSERT_NE(map_new_buffer<char>(GL_ARRAY_BUFFER, 32 << 20), nullptr) << i;
        const GLuint buffer = integer(GL_ARRAY_BUFFER_BINDING);
        glDeleteBuffers(1, &buffer);
    }
}

TEST_F(Persistent, AStoreAllowsOnlyWhatItsFlagsSay) {
    expect_same_as_host(
        [](Notes& notes) {
            glBindBuffer(GL_ARRAY_BUFFER, generate(glGenBuffers));
            glBufferStorage(GL_ARRAY_BUFFER, 4, nullptr, GL_MAP_PERSISTENT_BIT);
            notes.add_error("persistent, with no access");
            glBufferStorage(GL_ARRAY_BUFFER, 4, "abc", GL_MAP_WRITE_BIT);
            EXPECT_EQ(glMapBufferRange(GL_ARRAY_BUFFER, 0, 4, GL_MAP_READ_BIT), nullptr);
            notes.add_error("read");
            glBufferSubData(GL_ARRAY_BUFFER, 0, 1, "x");
            notes.add_error("changed");
            glBufferData(GL_ARRAY_BUFFER, 8, nullptr, GL_STATIC_DRAW);
            notes.add_error("replaced");
            static_cast<char*>(glMapBufferRange(GL_ARRAY_BUFFER, 0, 4, GL_MAP_WRITE_BIT))[1] = 'y';
            glUnmapBuffer(GL_ARRAY_BUFFER);
            std::array<char, 4> text{};
            glGetBufferSubData(GL_ARRAY_BUFFER, 0, 4, text.data());
            EXPECT_STREQ(text.data(), "ayc");
        },
        kCore);
}

}  // namespace
}  // namespace goldpipe::test
