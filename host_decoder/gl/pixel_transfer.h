// Images on their way into and out of the driver. On the wire their rows are always tight,
// whatever the program's pixel-store state says.
#pragma once

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"

namespace goldpipe::host {

/// Sets the driver's pack or unpack state to kTightStore, for as long as it lives.
class TightRows {
public:
    using Direction = GLenum PixelStoreParameter::*;

    TightRows(const Driver& gl, const PixelStore& store, Direction direction);
    TightRows(const TightRows&) = delete;
    TightRows& operator=(const TightRows&) = delete;
    ~TightRows() { apply(store_); }

private:
    void apply(const PixelStore& wanted) const;

    const Driver& gl_;
    const PixelStore& store_;
    const Direction direction_;
};

/// The source of a texture upload: an offset into the unpack buffer, or else a payload.
class Upload {
public:
    struct Source {
        std::uint64_t offset;
        GuestBytes bytes;
    };

    Upload(Context& context, Call& call, const Source& source, Size compressed_size, Null null);
    Upload(Context& context, Call& call, const Source& source, const ImageShape& shape, Null null);

    [[nodiscard]] const void* pointer() const { return pointer_; }

private:
    bool is_from_buffer_;
    const void* pointer_;
    std::optional<TightRows> tight_rows_;
};

/// Gives the bound 2D texture an image of the host's, whatever the unpack state.
void define_texture(Context& context, wire::Extent extent, std::span<const std::uint32_t> rgba,
                    bool has_mipmaps);

}  // namespace goldpipe::host
