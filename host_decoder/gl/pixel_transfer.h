// Images on their way into and out of the driver. On the wire their rows are always tight,
// whatever the program's pixel-store state says.
#pragma once

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/unbound.h"

namespace goldpipe::host {

/// Sets the driver's pack or unpack state to that of the wire, for as long as it lives.
class TightRows {
public:
    using Direction = GLenum PixelStoreParameter::*;

    TightRows(const Driver& gl, const ImageShape& shape, const PixelStore& store,
              Direction direction);
    TightRows(const TightRows&) = delete;
    TightRows& operator=(const TightRows&) = delete;
    ~TightRows() { apply(store_); }

private:
    void apply(const PixelStore& wanted) const;

    const Driver& gl_;
    const PixelStore& store_;
    const PixelStore tight_;
    const Direction direction_;
};

/// The buffer that is bound to GL_PIXEL_PACK_BUFFER or to GL_PIXEL_UNPACK_BUFFER, by its query.
GLuint pixel_buffer(Context& context, GLenum target);
/// Throws Refusal unless the buffer on `target` holds all of an image at `offset`.
void require_in_buffer(const Context& context, GLenum target, std::uint64_t offset,
                       const PixelLayout& layout);
/// The pixel-store parameter that makes reads go from the top row down, if it is set.
GLenum row_reversal(const Context& context);

/// The source of an image: an offset into the unpack buffer, or else a payload.
class Upload {
public:
    struct Source {
        std::uint64_t offset;
        GuestBytes bytes;
    };

    Upload(Context& context, Call& call, const Source& source, const ImageShape& shape, Null null);

    [[nodiscard]] const void* pointer() const { return pointer_; }

private:
    const void* pointer_ = nullptr;
    std::optional<Unbound> unbound_;
    std::optional<TightRows> tight_rows_;
};

/// Where the driver writes an image: at an offset into the pack buffer, or else into a reply.
class Readback {
public:
    Readback(Context& context, Call& call, std::uint64_t offset, const ImageShape& its_shape);

    /// The program's bound applies to its own layout, which the driver may not see.
    [[nodiscard]] GLsizei room_within(GLsizei bound) const;
    [[nodiscard]] void* pointer() const;
    /// After the driver's call.
    void finish();
    [[nodiscard]] wire::Bytes bytes() const { return call_.bulk_reply(bytes_); }

    const ImageShape shape;

private:
    Context& context_;
    Call& call_;
    const PixelLayout layout_;
    const std::uint64_t offset_;
    const GLuint buffer_;
    const bool is_direct_;  ///< The driver writes into the pack buffer by itself.
    const GLenum reversal_;
    std::span<std::byte> bytes_;
    std::optional<Unbound> unbound_;
    std::optional<TightRows> tight_rows_;
};

/// Gives the texture on `target` an image of the host's, whatever the unpack state.
void define_texture(Context& context, GLenum target, wire::Extent extent,
                    std::span<const std::uint32_t> rgba, bool has_mipmaps);

}  // namespace goldpipe::host
