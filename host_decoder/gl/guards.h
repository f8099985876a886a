// What the generated decoders do to arguments that a driver would take on trust.
#pragma once

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/subject.h"
#include "transport/api/tables.h"

namespace goldpipe::host {

/// Past every limit, and yet a count can be added to it in 32 bits.
inline constexpr GLuint kPastAnyPlace = 1 << 30;

/// Past every limit too. Mesa lays out all the levels of an image, on its stack, before it refuses
/// one.
inline constexpr GLsizei kPastAnySide = 0xffff;

/// The driver may know further names, with any number of values. It gets one in their place that it
/// refuses in the same way as any other.
inline GLenum known_or_none(GLenum name) {
    return is_known_enum(name) ? name : GL_NONE;
}

/// The same for the format and the type of pixels that the driver is to write.
void hide_unknown_pixels(ContextKind kind, GLenum& format, GLenum& type);

// These throw Refusal.

inline void require_count(GLsizei count) {
    if (count < 0) throw Refusal{GL_INVALID_VALUE};
}

/// `limit` names one of the driver's.
void require_within(const Context& context, GLint value, GLenum limit);
/// With no such buffer, the compatibility profile takes the offset for a pointer.
void require_indirect_buffer(Context& context, GLsizei count = 1, GLsizei stride = 0);

/// For a call of EXT_direct_state_access on an image that exists. Where the target does not suit,
/// Mesa raises the error and then goes on with no texture.
void require_texture(Context& context, const Subject& texture);

/// A display list copies a draw's vertices, and drivers read them with no check of their bounds. So
/// the guest sends the vertices one by one.
inline void keep_out_of_lists(const Context& context) {
    if (context.is_compiling) throw Refusal{GL_INVALID_OPERATION};
}

/// For a draw whose arguments do not say which vertices it reads.
SuspendedArrays suspend_for_any_vertex(Context& context);

}  // namespace goldpipe::host
