// What the guest notes when a call names a buffer. transport/api/calls.toml gives each its `use`.
// A name that is no buffer's is passed over.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

/// Null if there is none.
std::shared_ptr<Buffer> find_buffer(Context& context, GLuint name);

/// From now on any draw may change it.
void expose(Context& context, GLuint buffer);
/// The call changes it, with no bytes passing through the guest.
void overwrite(Context& context, GLuint buffer);
void overwrite_bound(Context& context, GLenum target);

// A buffer lives for as long as it is attached, and so must its region.
void attach_to_texture(Context& context, GLuint buffer, GLuint texture);
GLuint bound_buffer_texture(const Context& context);
/// `place` is the index of a binding, or comes from place_of().
void attach_to_array(Context& context, GLuint buffer, GLuint array, GLuint place);
/// For a call that sets one of the named arrays.
constexpr GLuint place_of(Op op) {
    return kSlotCount + static_cast<GLuint>(op);
}

/// Binds a buffer for the length of a call that names it directly.
class NamedBuffer {
public:
    static constexpr GLenum kTarget = GL_ARRAY_BUFFER;

    /// If it `adopts` the name, a buffer is made where there is none.
    NamedBuffer(Context& context, GLuint name, bool adopts);
    NamedBuffer(const NamedBuffer&) = delete;
    NamedBuffer& operator=(const NamedBuffer&) = delete;
    ~NamedBuffer();

private:
    Context& context_;
    std::shared_ptr<Buffer> displaced_;
};

}  // namespace goldpipe::guest
