// Counts what a call makes the driver allocate against the guest's limit. No driver says how much
// that is, so it is worked out from the call's arguments.
#pragma once

#include "host_decoder/gl/context.h"
#include "transport/api/sizes.h"

namespace goldpipe::host {

struct Volume {
    GLsizei width;
    GLsizei height;
    GLsizei depth = 1;
    GLsizei samples = 1;
};

struct Storage {
    GLenum target;
    std::uint32_t image;  ///< As StorageLedger numbers them.
    Size bytes;
    Volume volume{};
};

Storage buffer_store(GLenum target, std::int64_t size);
/// `pixel_size` is that of the upload, which decides for a format that has no size.
Storage texture_image(GLenum target, GLint level, GLenum format, Volume volume, int pixel_size = 0);
/// Of a renderbuffer, or of an immutable texture.
Storage whole_storage(GLenum target, GLsizei levels, GLenum format, Volume volume);

class Allocation {
public:
    /// Before the call. Throws Refusal if there is no room.
    Allocation(Context& context, const Storage& storage);
    /// After it. If it has succeeded, the bound object holds the memory from now on.
    void settle();

private:
    Context& context_;
    const Storage storage_;
    Charge charge_;
};

}  // namespace goldpipe::host
