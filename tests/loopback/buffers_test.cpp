#include <cstring>
#include <numeric>

#include "tests/loopback/comparison.h"
#include "tests/loopback/guarded.h"

namespace goldpipe::test {
namespace {

char* map(GLintptr offset, GLsizeiptr length, GLbitfield access) {
    return static_cast<char*>(glMapBufferRange(GL_ARRAY_BUFFER, offset, length, access));
}

/// Through a copy on the host, so that no shadow in the guest can answer.
std::string contents(GLenum target, GLsizeiptr size) {
    make_buffer(GL_COPY_WRITE_BUFFER, size, nullptr);
    glCopyBufferSubData(target, GL_COPY_WRITE_BUFFER, 0, 0, size);
    const auto* const bytes =
        static_cast<char*>(glMapBufferRange(GL_COPY_WRITE_BUFFER, 0, size, GL_MAP_READ_BIT));
    std::string copy(bytes, size);
    glUnmapBuffer(GL_COPY_WRITE_BUFFER);
    return copy;
}

TEST(Buffers, AWriteMappingKeepsWhatItDoesNotWrite) {
    expect_same_as_host([] {
        make_buffer(GL_ARRAY_BUFFER, 8, "abcdefgh");
        map(2, 4, GL_MAP_WRITE_BIT)[1] = '1';
        EXPECT_TRUE(glUnmapBuffer(GL_ARRAY_BUFFER));
        glBufferSubData(GL_ARRAY_BUFFER, 6, 1, "2");
        map(0, 8, GL_MAP_WRITE_BIT | GL_MAP_UNSYNCHRONIZED_BIT)[0] = '3';
        glUnmapBuffer(GL_ARRAY_BUFFER);
        EXPECT_EQ(contents(GL_ARRAY_BUFFER, 8), "3bc1ef2h");
    });
}

TEST(Buffers, ExplicitFlushesCountFromTheStartOfTheMapping) {
    expect_same_as_host([] {
        make_buffer(GL_ARRAY_BUFFER, 8, "abcdefgh");
        std::memset(map(2, 6, GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT) + 1, '-', 2);
        glFlushMappedBufferRange(GL_ARRAY_BUFFER, 1, 2);
        glFlushMappedBufferRange(GL_ARRAY_BUFFER, 5, 2);
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
        glUnmapBuffer(GL_ARRAY_BUFFER);
        EXPECT_EQ(contents(GL_ARRAY_BUFFER, 8), "abc--fgh");
    });
}

TEST(Buffers, ThereIsOneMappingWhicheverNameIsUsed) {
    expect_same_as_host([] {
        make_buffer(GL_ARRAY_BUFFER, 4, "abcd");
        char* const mapping = map(0, 4, GL_MAP_WRITE_BIT);
        void* queried = nullptr;
        extension<PFNGLGETBUFFERPOINTERVOESPROC>("glGetBufferPointervOES")(
            GL_ARRAY_BUFFER, GL_BUFFER_MAP_POINTER, &queried);
        EXPECT_EQ(queried, mapping);
        mapping[0] = '1';
        EXPECT_TRUE(extension<PFNGLUNMAPBUFFEROESPROC>("glUnmapBufferOES")(GL_ARRAY_BUFFER));

        const auto map_whole = extension<PFNGLMAPBUFFEROESPROC>("glMapBufferOES");
        static_cast<char*>(map_whole(GL_ARRAY_BUFFER, GL_WRITE_ONLY_OES))[3] = '2';
        EXPECT_TRUE(glUnmapBuffer(GL_ARRAY_BUFFER));
        EXPECT_EQ(contents(GL_ARRAY_BUFFER, 4), "1bc2");
    });
}

TEST(Buffers, AMappedBufferRefusesWhatItShould) {
    expect_same_as_host([](Notes& notes) {
        use_colour_program();
        make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
        glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
        glEnableVertexAttribArray(0);
        ASSERT_NE(map(0, 8, GL_MAP_READ_BIT), nullptr);
        EXPECT_EQ(map(0, 8, GL_MAP_READ_BIT), nullptr);
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
        glBufferSubData(GL_ARRAY_BUFFER, 0, 4, "abcd");
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        notes.add_error("draw");

        glBufferData(GL_ARRAY_BUFFER, 4, "abcd", GL_STATIC_DRAW);
        EXPECT_FALSE(glUnmapBuffer(GL_ARRAY_BUFFER));
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
    });
}

TEST(Buffers, AWriteOutOfRangeReadsNothing) {
    const Guarded<char> none(0);
    expect_same_as_host([&] {
        make_buffer(GL_ARRAY_BUFFER, 4, "abcd");
        for (const GLsizeiptr size : {GLsizeiptr{5}, std::numeric_limits<GLsizeiptr>::max() / 2}) {
            glBufferSubData(GL_ARRAY_BUFFER, 0, size, none.data());
            EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
        }
        EXPECT_EQ(contents(GL_ARRAY_BUFFER, 4), "abcd");
    });
}

TEST(Buffers, DataPastTheLimitIsRefusedUnreadAndTheBufferIsKept) {
    const Canvas canvas;
    make_buffer(GL_ARRAY_BUFFER, 4, "abcd");
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr{1} << 30) + 1, Guarded<char>(0).data(),
                 GL_STATIC_DRAW);
    EXPECT_EQ(glGetError(), GL_OUT_OF_MEMORY);
    EXPECT_EQ(contents(GL_ARRAY_BUFFER, 4), "abcd");
}

TEST(Buffers, AMappingLargerThanTheRingGoesThereAndBack) {
    std::string text(7'000'001, ' ');
    std::iota(text.begin(), text.end(), 0);
    const Canvas canvas;
    make_buffer(GL_ARRAY_BUFFER, text.size(), nullptr);
    text.copy(map(0, text.size(), GL_MAP_WRITE_BIT), text.size());
    glUnmapBuffer(GL_ARRAY_BUFFER);
    EXPECT_TRUE(contents(GL_ARRAY_BUFFER, text.size()) == text);
}

TEST(Buffers, TransformFeedbackIsSeenByEachLaterMapping) {
    expect_same_as_host([] {
        const GLuint program = use_program(
            "uniform int base; flat out int value; void main() { value = base + gl_VertexID; }",
            "void main() {}");
        const char* const name = "value";
        glTransformFeedbackVaryings(program, 1, &name, GL_INTERLEAVED_ATTRIBS);
        glLinkProgram(program);
        glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, make_buffer(GL_ARRAY_BUFFER, 8, nullptr));
        for (const GLint base : {10, 20}) {
            glUniform1i(glGetUniformLocation(program, "base"), base);
            glBeginTransformFeedback(GL_POINTS);
            glDrawArrays(GL_POINTS, 0, 2);
            glEndTransformFeedback();
            const auto* const values =
                reinterpret_cast<GLint*>(map(0, 8, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT));
            EXPECT_EQ(values[1], base + 1);
            glUnmapBuffer(GL_ARRAY_BUFFER);
        }
    });
}

}  // namespace
}  // namespace goldpipe::test
