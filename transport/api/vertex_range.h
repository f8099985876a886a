// Which elements of its vertex arrays a draw reads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>

#include "transport/api/sizes.h"

namespace goldpipe {

/// Any direct draw. It crosses the wire as it is.
struct Draw {
    GLenum mode = GL_POINTS;
    GLsizei count = 0;
    GLenum index_type = GL_NONE;  ///< GL_NONE for glDrawArrays and its kin.
    GLint first = 0;              ///< The first vertex, or what is added to each index.
    GLsizei instances = 1;
    GLuint base_instance = 0;
};
static_assert(sizeof(Draw) == 24);

struct ElementRange {
    std::int64_t first = 0;  ///< Negative if a base vertex takes an index below zero.
    std::int64_t count = 0;

    bool operator==(const ElementRange&) const = default;
};

/// The index at which a primitive restarts, if there is one.
using RestartIndex = std::optional<GLuint>;

/// That of GL_PRIMITIVE_RESTART_FIXED_INDEX.
inline GLuint largest_index(GLenum type) {
    return ~0U >> (32 - 8 * std::max(index_size(type), 1));
}

/// The vertices that `draw` refers to. `indices` holds all of its indices, if it has any.
ElementRange vertex_range(const Draw& draw, std::span<const std::byte> indices,
                          RestartIndex restart);

/// The elements that `draw` reads from an array with this divisor.
ElementRange element_range(const Draw& draw, const ElementRange& vertices, GLuint divisor);

/// From the start of the first element to the end of the last.
Size array_extent(const ElementRange& range, Size element_size, Size stride);

}  // namespace goldpipe
