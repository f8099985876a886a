// A game's frame: many objects, each with its own vertex array, texture, uniform block range and
// matrix, under a few programs.

#include "tests/support/canvas.h"
#include "tests/support/shaders.h"
#include "tests/workloads/workloads.h"

namespace goldpipe::test {
namespace {

constexpr int kObjects = 1000;
constexpr int kPrograms = 4;

class Scene {
public:
    Scene() : block_stride_(std::max(integer(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT), 64)) {
        for (int i = 0; i < kPrograms; ++i) programs_.push_back(make_program(i));
        std::vector<GLfloat> tints(kObjects * block_stride_ / sizeof(GLfloat));
        for (std::size_t i = 0; i < tints.size(); ++i) tints[i] = (i % 61) / 60.0f;
        blocks_ = make_buffer(GL_UNIFORM_BUFFER, tints.size() * sizeof(GLfloat), tints.data());
        for (int i = 0; i < kObjects; ++i) objects_.push_back(make_object(i));
    }

    void draw_object(int number, int frame) const {
        const Program& program = programs_[number * kPrograms / kObjects];
        if (number % (kObjects / kPrograms) == 0) glUseProgram(program.name);
        const int row = number / 32;
        const std::array<GLfloat, 16> matrix{0.015f,
                                             0,
                                             0,
                                             0,
                                             0,
                                             0.015f,
                                             0,
                                             0,
                                             0,
                                             0,
                                             1,
                                             0,
                                             (number + frame) % 32 / 16.5f - 0.95f,
                                             row / 16.5f - 0.95f,
                                             0,
                                             1};
        glBindVertexArray(objects_[number].array);
        glBindTexture(GL_TEXTURE_2D, objects_[number].texture);
        glBindBufferRange(GL_UNIFORM_BUFFER, 0, blocks_, number * block_stride_, 16);
        glUniformMatrix4fv(program.matrix, 1, GL_FALSE, matrix.data());
        glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, nullptr);
    }

private:
    struct Program {
        GLuint name;
        GLint matrix;
    };
    struct Object {
        GLuint array;
        GLuint texture;
    };

    static Program make_program(int number) {
        const GLuint name = use_program(R"(
            layout(location = 0) in vec2 corner;
            uniform mat4 matrix;
            out vec2 uv;
            void main() { uv = corner * 0.5 + 0.5; gl_Position = matrix * vec4(corner, 0, 1); })",
                                        R"(
            uniform highp sampler2D image;
            uniform Material { vec4 tint; };
            in vec2 uv;
            out vec4 result;
            void main() { result = texture(image, uv) * tint / )" +
                                            std::to_string(number + 1) + ".0; }");
        return {name, glGetUniformLocation(name, "matrix")};
    }

    static Object make_object(int number) {
        static constexpr std::array<GLushort, 6> kIndices{0, 1, 2, 2, 1, 3};
        const GLuint array = generate(glGenVertexArrays);
        glBindVertexArray(array);
        make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
        make_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof(kIndices), kIndices.data());
        glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
        glEnableVertexAttribArray(0);
        const std::vector texels(16, Pixel{static_cast<std::uint8_t>(number), 128, 255, 255});
        return {array, make_texture(4, 4, texels.data())};
    }

    const GLintptr block_stride_;
    GLuint blocks_ = 0;
    std::vector<Program> programs_;
    std::vector<Object> objects_;
};

/// Arithmetic of which each step needs the last.
void compute(int steps) {
    static volatile double value = 1;
    double kept = value;
    for (int i = 0; i < steps; ++i) kept = kept * 0.999 + 0.5;
    value = kept;
}

}  // namespace

DrawFrame scene() {
    return [scene = Scene()](int frame) {
        for (int i = 0; i < kObjects; ++i) scene.draw_object(i, frame);
    };
}

DrawFrame computing_scene() {
    return [scene = Scene()](int frame) {
        for (int i = 0; i < kObjects; ++i) {
            compute(scale);
            scene.draw_object(i, frame);
        }
    };
}

DrawFrame computing_alone() {
    return [](int) {
        for (int i = 0; i < kObjects; ++i) compute(scale);
    };
}

}  // namespace goldpipe::test
