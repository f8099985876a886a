#include "transport/api/vertex_range.h"

#include <algorithm>
#include <cstring>

namespace goldpipe {
namespace {

template <typename Index>
ElementRange scan_around(std::span<const std::byte> indices, Index restart) {
    std::int64_t lowest = std::numeric_limits<Index>::max();
    std::int64_t highest = -1;
    for (std::size_t i = 0; i < indices.size() / sizeof(Index); ++i) {
        Index index = 0;
        std::memcpy(&index, indices.data() + i * sizeof(Index), sizeof(Index));
        if (index == restart) continue;
        lowest = std::min<std::int64_t>(lowest, index);
        highest = std::max<std::int64_t>(highest, index);
    }
    if (highest < lowest) return {};
    return {lowest, highest - lowest + 1};
}

template <typename Index>
ElementRange scan(std::span<const std::byte> indices, RestartIndex restart) {
    constexpr Index kLargest = std::numeric_limits<Index>::max();
    if (restart && *restart < kLargest) return scan_around<Index>(indices, *restart);

    // Mostly the restart index is the largest there is. Adding one wraps it to zero, which takes it
    // out of the maximum with no branch, so that the loop can be vectorised.
    const Index bias = restart == kLargest ? 1 : 0;
    Index lowest = kLargest;
    Index highest = 0;
    const std::size_t count = indices.size() / sizeof(Index);
    for (std::size_t i = 0; i < count; ++i) {
        Index index = 0;
        std::memcpy(&index, indices.data() + i * sizeof(Index), sizeof(Index));
        lowest = std::min(lowest, index);
        highest = std::max(highest, static_cast<Index>(index + bias));
    }
    const std::int64_t last = std::int64_t{highest} - bias;
    if (last < lowest) return {};
    return {lowest, last - lowest + 1};
}

}  // namespace

ElementRange vertex_range(const Draw& draw, std::span<const std::byte> indices,
                          RestartIndex restart) {
    if (draw.count <= 0 || draw.instances <= 0) return {};
    ElementRange range{0, draw.count};
    switch (draw.index_type) {
    case GL_NONE: break;
    case GL_UNSIGNED_BYTE: range = scan<std::uint8_t>(indices, restart); break;
    case GL_UNSIGNED_SHORT: range = scan<std::uint16_t>(indices, restart); break;
    case GL_UNSIGNED_INT: range = scan<std::uint32_t>(indices, restart); break;
    default: return {};
    }
    if (range.count != 0) range.first += draw.first;
    return range;
}

ElementRange element_range(const Draw& draw, const ElementRange& vertices, GLuint divisor) {
    if (divisor == 0 || vertices.count == 0) return vertices;
    return {draw.base_instance, (std::int64_t{draw.instances} - 1) / divisor + 1};
}

Size array_extent(const ElementRange& range, Size element_size, Size stride) {
    return range.count == 0 ? Size() : stride * (range.count - 1) + element_size;
}

}  // namespace goldpipe
