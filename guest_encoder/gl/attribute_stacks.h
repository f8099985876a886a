// The guest's side of glPushAttrib and glPushClientAttrib.
#pragma once

#include <optional>
#include <vector>

#include "guest_encoder/gl/fixed_function.h"
#include "guest_encoder/gl/front_buffer.h"
#include "guest_encoder/gl/state_mirror.h"
#include "guest_encoder/gl/vertex_array.h"
#include "transport/api/pixel_layout.h"
#include "transport/api/targets.h"

namespace goldpipe::guest {

/// By unit, and then by target.
using TextureBindings = std::vector<std::array<GLuint, kTextureTargets.size()>>;
/// Stands for a binding that only the host knows.
inline constexpr GLuint kUnknownTexture = ~0U;

struct ServerAttributes {
    GLbitfield mask;
    StateMirror::Settings settings;
    FixedFunction fixed_function;
    TextureBindings textures;
    GLuint texture_unit;
    GLuint list_base;
    BufferChoice buffers;
    /// Once another has been popped from above it, Mesa may leave a part of this one unrestored.
    bool is_sure = true;
};

struct ClientAttributes {
    GLbitfield mask;
    PixelStores stores;
    std::shared_ptr<Buffer> pack_buffer;
    std::shared_ptr<Buffer> unpack_buffer;
    std::shared_ptr<Buffer> array_buffer;
    VertexArray array;
    GLuint client_texture_unit;
    StateMirror::Settings restart;
    std::uint64_t deletions;  ///< The share group's count.
};

struct AttributeStacks {
    std::vector<std::optional<ServerAttributes>> server;  ///< Empty where the guest lost track.
    std::vector<ClientAttributes> client;
};

}  // namespace goldpipe::guest
