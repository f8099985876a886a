// Counts what a call makes the driver allocate against the guest's limit. No driver says how much
// that is, so it is worked out from the call's arguments.
#pragma once

#include "host_decoder/gl/subject.h"
#include "transport/api/sizes.h"

namespace goldpipe::host {

struct Storage {
    Subject subject;
    std::uint32_t image;  ///< As StorageLedger numbers them.
    Size bytes;
    Volume volume{};
};

Storage buffer_store(Context& context, const Subject& subject, std::int64_t size);
/// The `format` and `type` of the upload decide for an internal format that has no size.
Storage texture_image(Context& context, const Subject& subject, GLint level, GLenum internal_format,
                      Volume volume, GLenum format = GL_NONE, GLenum type = GL_NONE);
/// Of a renderbuffer, or of an immutable texture.
Storage whole_storage(Context& context, const Subject& subject, GLsizei levels, GLenum format,
                      Volume volume);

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
