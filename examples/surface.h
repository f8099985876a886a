// One kind of thing in a scene: instances of a flat grid, which a shader bends into shape and
// colours. shaders/surface.glsl says what that shader must define.
#pragma once

#include <GLES3/gl3.h>

#include <vector>

#include "examples/size.h"

namespace goldpipe::demo {

/// Its GL objects belong to the current context, and are freed with it.
class Surface {
public:
    struct Description {
        std::vector<const char*> shaders;
        int columns = 1;  ///< Cells of the grid along u.
        int rows = 1;     ///< And along v.
        int instances = 1;
    };

    explicit Surface(const Description& description);

    void draw(float seconds, Size viewport) const;

private:
    GLuint program_;
    GLint time_;
    GLint aspect_;
    GLuint vertex_array_ = 0;
    GLsizei index_count_ = 0;
    GLsizei instances_;
};

}  // namespace goldpipe::demo
