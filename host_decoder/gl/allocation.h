// Counts what a call makes the driver allocate against the guest's limit. No driver says how much
// that is, so it is worked out from the call's arguments.
#pragma once

#include "host_decoder/gl/subject.h"
#include "transport/api/sizes.h"

namespace goldpipe::host {

struct Storage {
    Subject subject;
    Store::Change change;
    GLint level = 0;
    bool has_border = false;
};

/// Throws Refusal if there is no room.
Charge reserve(Context& context, std::uint64_t bytes);

Storage buffer_store(Context& context, const Subject& subject, std::int64_t size);
/// The `format` and `type` of the upload decide for an internal format that has no size.
Storage texture_image(Context& context, const Subject& subject, GLint level, GLenum internal_format,
                      Volume volume, GLint border = 0, GLenum format = GL_NONE,
                      GLenum type = GL_NONE);
/// Of a renderbuffer, or of an immutable texture.
Storage whole_storage(Context& context, const Subject& subject, GLsizei levels, GLenum format,
                      Volume volume);

/// All the levels below the largest that the texture has.
Storage mipmaps(Context& context, const Subject& subject);

/// Charges the bound texture for what it has come to hold unseen. It is for within an Unobserved.
void measure_texture(Context& context, GLenum target);

class Allocation {
public:
    /// Before the call. Throws Refusal if there is no room.
    Allocation(Context& context, const Storage& storage);
    /// After it. If it has succeeded, the subject holds the memory from now on.
    void settle();

private:
    Context& context_;
    const Storage storage_;
    Charge charge_;
};

}  // namespace goldpipe::host
