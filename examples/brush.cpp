#include "examples/brush.h"

#include "examples/shaders.h"

namespace goldpipe::demo {

Brush::Brush() : program_(build_program({shaders::shape})) {
    glUseProgram(program_);
    glEnable(GL_SCISSOR_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
}

std::vector<GLint> Brush::start(Size surface, const Box& area) const {
    const int from_bottom = surface.height - area.y - area.height;
    glViewport(0, 0, surface.width, surface.height);
    glScissor(area.x, from_bottom, area.width, area.height);
    glClear(GL_COLOR_BUFFER_BIT);
    glUniform2f(uniform("surface_size"), surface.width, surface.height);
    return {area.x, from_bottom, area.width, area.height};
}

void Brush::shape(Spot centre, Spot axis, Spot half_size, float radius,
                  std::uint32_t colour) const {
    const auto channel = [colour](int shift) { return (colour >> shift & 0xff) / 255.0f; };
    glUniform4f(uniform("centre_and_axis"), centre.x, centre.y, axis.x, axis.y);
    glUniform3f(uniform("half_size_and_radius"), half_size.x, half_size.y, radius);
    glUniform4f(uniform("colour"), channel(24), channel(16), channel(8), channel(0));
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

void Brush::box(const Box& box, float radius, std::uint32_t colour) const {
    const Spot half{box.width / 2.0f, box.height / 2.0f};
    shape({box.x + half.x, box.y + half.y}, {1, 0}, half, radius, colour);
}

void Brush::line(const Stroke& stroke, float width, std::uint32_t colour, Spot origin,
                 float scale) const {
    for (std::size_t i = 1; i < stroke.size(); ++i) {
        const Spot along{(stroke[i].x - stroke[i - 1].x) * scale,
                         (stroke[i].y - stroke[i - 1].y) * scale};
        const float length = std::hypot(along.x, along.y);
        shape({origin.x + stroke[i].x * scale - along.x / 2,
               origin.y + stroke[i].y * scale - along.y / 2},
              {along.x / length, along.y / length}, {(length + width) / 2, width / 2}, width / 2,
              colour);
    }
}

}  // namespace goldpipe::demo
