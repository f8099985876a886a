// The namespaces of GL object names.
#pragma once

#include <cstddef>

namespace goldpipe {

enum class ObjectKind {
    // Shared by all contexts of a share group.
    kBuffer,
    kTexture,
    kRenderbuffer,
    kSampler,
    kProgram,  ///< Shaders too: the two have one namespace.
    kSync,
    // Each context's own.
    kFramebuffer,
    kVertexArray,
    kQuery,
    kTransformFeedback,
    kProgramPipeline,
};

inline constexpr std::size_t kObjectKindCount =
    static_cast<std::size_t>(ObjectKind::kProgramPipeline) + 1;

constexpr bool is_shared(ObjectKind kind) {
    return kind < ObjectKind::kFramebuffer;
}

}  // namespace goldpipe
