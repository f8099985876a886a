#include "examples/surface.h"

#include <array>
#include <random>
#include <stdexcept>
#include <string>

#include "examples/program.h"
#include "examples/shaders.h"

namespace goldpipe::demo {
namespace {

// As shaders/surface.glsl declares them.
constexpr GLuint kGridAttribute = 0;
constexpr GLuint kSeedAttribute = 1;

GLuint build(std::vector<const char*> sources) {
    sources.insert(sources.begin(), shaders::world);
    sources.push_back(shaders::surface);
    return build_program(sources);
}

std::vector<float> grid_points(int columns, int rows) {
    std::vector<float> points;
    for (int row = 0; row <= rows; ++row) {
        for (int column = 0; column <= columns; ++column) {
            points.push_back(static_cast<float>(column) / columns);
            points.push_back(static_cast<float>(row) / rows);
        }
    }
    return points;
}

std::vector<GLushort> grid_triangles(int columns, int rows) {
    std::vector<GLushort> indices;
    const int above = columns + 1;
    for (int row = 0; row < rows; ++row) {
        for (int column = 0; column < columns; ++column) {
            for (const int corner : {0, 1, above, above, 1, above + 1}) {
                indices.push_back(row * above + column + corner);
            }
        }
    }
    return indices;
}

/// Four numbers from 0 to 1 for each instance. Every surface gets the same ones, which is how a
/// fin finds its fish.
std::vector<float> seeds(int instances) {
    std::mt19937 random;
    std::vector<float> numbers(instances * 4);
    for (float& number : numbers) number = static_cast<float>(random() % 4096) / 4096;
    return numbers;
}

template <typename Element>
void bind_new_buffer(GLenum target, const std::vector<Element>& elements) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, elements.size() * sizeof(Element), elements.data(), GL_STATIC_DRAW);
}

void add_attribute(GLuint attribute, GLint components, const std::vector<float>& values) {
    bind_new_buffer(GL_ARRAY_BUFFER, values);
    glVertexAttribPointer(attribute, components, GL_FLOAT, GL_FALSE, 0, nullptr);
    glEnableVertexAttribArray(attribute);
}

}  // namespace

Surface::Surface(const Description& description)
    : program_(build(description.shaders)),
      time_(glGetUniformLocation(program_, "time")),
      aspect_(glGetUniformLocation(program_, "aspect")),
      instances_(description.instances) {
    glGenVertexArrays(1, &vertex_array_);
    glBindVertexArray(vertex_array_);
    add_attribute(kGridAttribute, 2, grid_points(description.columns, description.rows));
    add_attribute(kSeedAttribute, 4, seeds(instances_));
    glVertexAttribDivisor(kSeedAttribute, 1);

    const std::vector<GLushort> indices = grid_triangles(description.columns, description.rows);
    bind_new_buffer(GL_ELEMENT_ARRAY_BUFFER, indices);
    index_count_ = std::ssize(indices);
}

void Surface::draw(float seconds, Size viewport) const {
    glUseProgram(program_);
    glUniform1f(time_, seconds);
    glUniform1f(aspect_, static_cast<float>(viewport.width) / viewport.height);
    glBindVertexArray(vertex_array_);
    glDrawElementsInstanced(GL_TRIANGLES, index_count_, GL_UNSIGNED_SHORT, nullptr, instances_);
}

}  // namespace goldpipe::demo
