// The texture, renderbuffer or buffer that a call acts on, whichever way the call picks it.
#pragma once

#include "host_decoder/gl/context.h"

namespace goldpipe::host {

inline constexpr GLenum kCubeFaces = 6;

constexpr bool is_cube_face(GLenum target) {
    return target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < kCubeFaces;
}

/// Its queries raise errors if there is no such object, so they are for an Unobserved to hide.
struct Subject {
    /// `target`, or else the texture's own.
    [[nodiscard]] GLenum find_target(const Context& context) const;
    /// As glGetTexLevelParameteriv.
    [[nodiscard]] GLint level_parameter(const Context& context, GLint level, GLenum what) const;

    struct Identity {
        ObjectKind kind;
        GLuint name;   ///< Zero for a default texture.
        GLenum query;  ///< Of its target's binding.
    };
    [[nodiscard]] Identity identify(const Context& context) const;
    /// For one that exists. It may be bound here and have been deleted in another context.
    [[nodiscard]] Hold store(Context& context) const;
    /// The same where the target is GL_TEXTURE_BUFFER, and the texture is meant.
    [[nodiscard]] Hold texture_store(Context& context) const;

    GLenum target;               ///< GL_NONE if the call has only a texture's name.
    std::optional<GLuint> name;  ///< The driver's. Without one, it is what the target has bound.
    std::optional<GLenum> unit;  ///< Without one, it is the active texture unit.
};

}  // namespace goldpipe::host
