#include "tests/loopback/comparison.h"
#include "tests/loopback/guarded.h"

namespace goldpipe::test {
namespace {

void point(GLuint index, GLint size, GLenum type, GLsizei stride, const void* pointer) {
    glVertexAttribPointer(index, size, type, GL_TRUE, stride, pointer);
    glEnableVertexAttribArray(index);
}

void draw_green_from(const void* positions) {
    use_colour_program();
    point(0, 2, GL_FLOAT, 0, positions);
    glVertexAttrib4f(1, 0, 1, 0, 1);
}

const Guarded<GLfloat>& guarded_quad() {
    static const Guarded<GLfloat> quad{-1, -1, 1, -1, -1, 1, 1, 1};
    return quad;
}

TEST(VertexArrays, InterleavedClientArraysAreReadToTheirLastByteOnly) {
    struct Vertex {
        std::array<GLfloat, 2> position;
        Pixel colour;
    };
    const Guarded<Vertex> vertices{
        {{-1, -1}, kRed}, {{1, -1}, kGreen}, {{-1, 1}, kBlue}, {{1, 1}, kWhite}};
    expect_same_as_host([&] {
        use_colour_program();
        point(0, 2, GL_FLOAT, sizeof(Vertex), &vertices.data()->position);
        point(1, 4, GL_UNSIGNED_BYTE, sizeof(Vertex), &vertices.data()->colour);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_GT(pixel_at(0, 0)[0], 200);
    });
}

TEST(VertexArrays, VerticesBeforeTheFirstAreNotRead) {
    constexpr int kFirst = 1'000'000;
    expect_same_as_host([&] {
        const auto address = reinterpret_cast<std::uintptr_t>(guarded_quad().data());
        draw_green_from(reinterpret_cast<void*>(address - kFirst * 2 * sizeof(GLfloat)));
        glDrawArrays(GL_TRIANGLE_STRIP, kFirst, 4);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
    });
}

TEST(VertexArrays, AnArrayThatTheShaderIgnoresIsNotRead) {
    expect_same_as_host([&] {
        draw_green_from(kQuad.data());
        point(5, 4, GL_FLOAT, 0, guarded_quad().end());
        make_buffer(GL_ARRAY_BUFFER, 4, nullptr);
        point(6, 4, GL_FLOAT, 0, nullptr);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
    });
}

TEST(VertexArrays, AShortDrawAfterALongOneReadsOnlyItsOwnVertices) {
    std::vector<GLushort> indices{0, 1, 2, 2, 1, 3};
    for (GLushort i = 6; i < 102; ++i) indices.push_back(i);
    const std::vector<GLfloat> many(102 * 2);
    expect_same_as_host([&] {
        make_buffer(GL_ELEMENT_ARRAY_BUFFER, indices.size() * sizeof(GLushort), indices.data());
        draw_green_from(many.data());
        glDrawElements(GL_TRIANGLES, 102, GL_UNSIGNED_SHORT, nullptr);
        point(0, 2, GL_FLOAT, 0, guarded_quad().data());
        glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, nullptr);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
    });
}

TEST(VertexArrays, IndicesThatTheHostWroteStillChooseTheVertices) {
    const std::array<GLubyte, 4> empty{0, 0, 0, 0};
    const std::array<GLubyte, 4> strip{0, 1, 2, 3};
    expect_same_as_host([&] {
        draw_green_from(guarded_quad().data());
        make_buffer(GL_ELEMENT_ARRAY_BUFFER, empty.size(), empty.data());
        glDrawElements(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_BYTE, nullptr);
        EXPECT_EQ(pixel_at(8, 8), kBlank);
        make_buffer(GL_COPY_READ_BUFFER, strip.size(), strip.data());
        glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_ELEMENT_ARRAY_BUFFER, 0, 0, 4);
        glDrawElements(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_BYTE, nullptr);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
    });
}

TEST(VertexArrays, ADrawNeedsNoArrays) {
    expect_same_as_host([] {
        use_program(R"(
            flat out int id;
            void main() {
                id = gl_VertexID;
                gl_Position = vec4(vec2(id & 1, (id >> 1) & 1) * 2.0 - 1.0, 0, 1);
            })",
                    "flat in int id; out vec4 result; void main() { result = vec4(id) / 255.0; }");
        glDrawArrays(GL_TRIANGLE_STRIP, 4, 4);
        EXPECT_EQ(pixel_at(1, 1)[0], 6);
        EXPECT_EQ(pixel_at(14, 14)[0], 7);
    });
}

TEST(VertexArrays, TheRestartIndexDoesNotSizeTheCopy) {
    const Guarded<GLushort> indices{0, 1, 2, 0xffff, 2, 1, 3};
    expect_same_as_host([&] {
        draw_green_from(guarded_quad().data());
        glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
        glDrawElements(GL_TRIANGLE_STRIP, 7, GL_UNSIGNED_SHORT, indices.data());
        EXPECT_EQ(pixel_at(1, 1), kGreen);
        EXPECT_EQ(pixel_at(14, 14), kGreen);
    });
}

TEST(VertexArrays, ARangeThatIsTooWideIsNotRead) {
    const Guarded<GLubyte> indices{0, 1, 2, 3};
    const Canvas canvas;
    draw_green_from(guarded_quad().data());
    glDrawRangeElements(GL_TRIANGLE_STRIP, 0, 250, 4, GL_UNSIGNED_BYTE, indices.data());
    EXPECT_EQ(pixel_at(8, 8), kGreen);
}

TEST(VertexArrays, InstancedArraysFollowTheirDivisorAndBaseInstance) {
    const Guarded<Pixel> colours{kRed, kRed, kGreen, kBlue};
    expect_same_as_host([&] {
        draw_green_from(kQuad.data());
        point(1, 4, GL_UNSIGNED_BYTE, 0, colours.data());
        glVertexAttribDivisor(1, 2);
        glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, 5);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
        extension<PFNGLDRAWARRAYSINSTANCEDBASEINSTANCEEXTPROC>(
            "glDrawArraysInstancedBaseInstanceEXT")(GL_TRIANGLE_STRIP, 0, 4, 2, 3);
        EXPECT_EQ(pixel_at(8, 8), kBlue);
    });
}

TEST(VertexArrays, ABaseVertexMovesTheRange) {
    const Guarded<GLuint> indices{70000, 70001, 70002, 70003};
    expect_same_as_host([&] {
        draw_green_from(guarded_quad().data());
        glDrawElementsBaseVertex(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_INT, indices.data(), -70000);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
    });
}

TEST(VertexArrays, ClientArraysAndIndicesMixWithBuffers) {
    const std::array colours{kRed, kGreen, kBlue, kWhite};
    const std::array<GLubyte, 4> indices{0, 1, 2, 3};
    expect_same_as_host([&] {
        use_colour_program();
        point(1, 4, GL_UNSIGNED_BYTE, 0, colours.data());
        const GLuint buffer = make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
        point(0, 2, GL_FLOAT, 0, nullptr);
        glDrawElements(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_BYTE, indices.data());
        EXPECT_NE(pixel_at(8, 8), kBlank);

        void* pointer = nullptr;
        glGetVertexAttribPointerv(1, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer);
        EXPECT_EQ(pointer, colours.data());
        glBufferSubData(GL_ARRAY_BUFFER, 0, 4, kQuad.data());
        EXPECT_EQ(integer(GL_ARRAY_BUFFER_BINDING), buffer);
    });
}

TEST(VertexArrays, ABufferLivesOnInAnUnboundVertexArray) {
    expect_same_as_host([] {
        const GLuint array = generate(glGenVertexArrays);
        glBindVertexArray(array);
        const GLuint buffer = make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
        draw_green_from(nullptr);
        glBindVertexArray(0);
        glDeleteBuffers(1, &buffer);
        EXPECT_FALSE(glIsBuffer(buffer));
        glBindVertexArray(array);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(8, 8), kGreen);
    });
}

TEST(VertexArrays, AnInvalidDrawReadsNothing) {
    expect_same_as_host([] {
        const void* const unreadable = guarded_quad().end();
        draw_green_from(unreadable);
        glDrawArrays(GL_QUADS_EXT, 0, 4);
        EXPECT_EQ(glGetError(), GL_INVALID_ENUM);
        glDrawArrays(GL_TRIANGLES, 0, -1);
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
        glDrawElements(GL_TRIANGLES, 3, GL_FLOAT, unreadable);
        EXPECT_EQ(glGetError(), GL_INVALID_ENUM);
        glDrawRangeElements(GL_TRIANGLES, 2, 1, 3, GL_UNSIGNED_BYTE, unreadable);
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
        glDrawArrays(GL_TRIANGLES, 0, 0);
    });
}

TEST(VertexArrays, MultiDrawsDrawEachPartOrNone) {
    expect_same_as_host([] {
        const auto multi_draw = extension<PFNGLMULTIDRAWARRAYSEXTPROC>("glMultiDrawArraysEXT");
        draw_green_from(guarded_quad().data());
        const std::array firsts{0, 1};
        multi_draw(GL_TRIANGLES, firsts.data(), std::array{3, -1}.data(), 2);
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
        EXPECT_EQ(pixel_at(1, 1), kBlank);
        multi_draw(GL_TRIANGLES, firsts.data(), std::array{3, 3}.data(), 2);
        EXPECT_EQ(pixel_at(1, 1), kGreen);
        EXPECT_EQ(pixel_at(14, 14), kGreen);
    });
}

TEST(VertexArrays, AClientArrayLargerThanTheRingStreamsThroughIt) {
    std::vector<GLfloat> positions(3'000'000);
    std::ranges::copy(kQuad, positions.end() - kQuad.size());
    const auto last = static_cast<GLuint>(positions.size() / 2 - 1);
    const std::array<GLuint, 9> indices{0,        0,        0,        last - 3, last - 2,
                                        last - 1, last - 2, last - 1, last};
    expect_same_as_host([&] {
        draw_green_from(positions.data());
        glDrawElements(GL_TRIANGLES, indices.size(), GL_UNSIGNED_INT, indices.data());
        EXPECT_EQ(pixel_at(8, 8), kGreen);
    });
}

TEST(VertexArrays, ARefusedPointerIsNotFollowedByALaterDraw) {
    // Through the pipe alone, since Mesa's GL thread does follow it.
    const Canvas canvas;
    use_colour_program();
    glVertexAttrib4f(1, 0, 1, 0, 1);
    make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
    glEnableVertexAttribArray(0);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glVertexAttribPointer(0, 2, GL_DOUBLE, GL_FALSE, 0, reinterpret_cast<const void*>(16));
    EXPECT_EQ(glGetError(), GL_INVALID_ENUM);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    EXPECT_EQ(glGetError(), GL_NO_ERROR);
    EXPECT_EQ(pixel_at(8, 8), kGreen);
}

}  // namespace
}  // namespace goldpipe::test
