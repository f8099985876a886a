// The toolkit's shapes. Lengths are in pixels, from the top left.
#pragma once

#include <cstdint>

#include "examples/program.h"
#include "examples/size.h"
#include "examples/wordmark.h"

namespace goldpipe::demo {

struct Box {
    int x;
    int y;
    int width;
    int height;
};

/// Colours are 0xRRGGBBAA.
class Brush {
public:
    /// A context is current.
    Brush();

    /// Clears `area` of a surface, and draws nowhere else. Returns it as EGL's damage.
    std::vector<GLint> start(Size surface, const Box& area) const;
    void box(const Box& box, float radius, std::uint32_t colour) const;
    /// Through the spots, each of which is scaled and then moved to `origin`.
    void line(const Stroke& stroke, float width, std::uint32_t colour, Spot origin = {},
              float scale = 1) const;

private:
    void shape(Spot centre, Spot axis, Spot half_size, float radius, std::uint32_t colour) const;
    [[nodiscard]] GLint uniform(const char* name) const {
        return glGetUniformLocation(program_, name);
    }

    GLuint program_;
};

}  // namespace goldpipe::demo
