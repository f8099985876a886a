#include "guest_encoder/gl/pixel_transfer.h"

#include <cmath>

#include "guest_encoder/gl/buffer_uses.h"
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/payloads.h"

namespace goldpipe::guest {
namespace {

/// Nobody waits for an upload's last band, so its bands can be larger than a read's, and fewer.
constexpr std::size_t kUploadBand = 2 * wire::kBandSize;

void lay_out(const Context& context, const ImageShape& shape, client::Bulk rows, void* pixels) {
    const PixelLayout layout(shape, context.stores.pack);
    if (pixels == nullptr || layout.tight_size() != rows.size()) return;
    layout.for_each_run([&](std::size_t start, std::size_t run) {
        rows.copy_to(static_cast<std::byte*>(pixels) + start, run);
    });
}

void read_pixels(Context& context, const wire::PixelRead& read, void* pixels) {
    if (context.bound_buffer(GL_PIXEL_PACK_BUFFER) != nullptr) {
        message::PackPixels(context, read, offset_of(pixels));
        return overwrite_bound(context, GL_PIXEL_PACK_BUFFER);
    }
    lay_out(context, {pixel_bits(context.kind, read.format, read.type), read.width, read.height},
            message::FetchPixels(context, read), pixels);
}

}  // namespace

Upload::Upload(Context& context, const ImageShape& shape, const void* pixels)
    : layout_(shape, context.stores.unpack) {
    // The call will fail, and so the program need not have that much memory.
    const bool is_too_large =
        !shape.is_opaque() &&
        std::max({shape.width, shape.height, shape.depth}) > context.identity.largest_image_side;
    if (context.bound_buffer(GL_PIXEL_UNPACK_BUFFER) != nullptr) {
        offset_ = offset_of(pixels);
    } else if (!is_too_large) {
        data_ = static_cast<const std::byte*>(pixels);
    }
}

Readback::Readback(Context& context, void* pixels) : context_(context), pixels_(pixels) {
    context.stream->stage.expect_reply(context.last_readback_size);
}

std::uint64_t Readback::offset() const {
    return context_.bound_buffer(GL_PIXEL_PACK_BUFFER) != nullptr ? offset_of(pixels_) : 0;
}

void Readback::take(client::Reply& reply) const {
    if (context_.bound_buffer(GL_PIXEL_PACK_BUFFER) != nullptr)
        return overwrite_bound(context_, GL_PIXEL_PACK_BUFFER);
    const auto shape = reply.read<ImageShape>();
    const client::Bulk rows(reply);
    context_.last_readback_size = rows.size();
    lay_out(context_, shape, rows, pixels_);
}

void api::PixelStoref(Context& context, GLenum name, GLfloat value) {
    if (context.kind.is_es()) throw Refused(GL_INVALID_OPERATION);
    PixelStorei(context, name, static_cast<GLint>(std::lround(value)));
}

void api::PixelStorei(Context& context, GLenum name, GLint value) {
    const auto send = [&] { encode::PixelStorei(context, name, value); };
    GLint* const stored = context.stores.find(name);
    if (stored == nullptr) return send();

    const bool is_alignment = name == GL_PACK_ALIGNMENT || name == GL_UNPACK_ALIGNMENT;
    const bool fits =
        is_alignment ? value == 1 || value == 2 || value == 4 || value == 8 : value >= 0;
    if (context.attempt(fits && context.mirror.find(name) != nullptr, send)) *stored = value;
}

void api::TexSubImage2D(Context& context, GLenum target, GLint level, GLint x, GLint y,
                        GLsizei width, GLsizei height, GLenum format, GLenum type,
                        const void* pixels) {
    const int size = pixel_size(context.kind, format, type);
    const std::uint64_t row_size = (Size(width) * size).value();
    const GLint largest = context.identity.largest_image_side;
    // ES 1.1 may make mipmaps at each call, and a debugger would hear of each band.
    const bool is_banded = Size(row_size) * height > 4 * wire::kBandSize && pixels != nullptr &&
                           std::min(x, y) >= 0 && std::max({x, y, width, height}) <= largest &&
                           context.bound_buffer(GL_PIXEL_UNPACK_BUFFER) == nullptr &&
                           !context.kind.is_es1() && !context.lists.is_compiling() &&
                           !context.debug.is_enabled;
    if (!is_banded)
        return encode::TexSubImage2D(context, target, level, x, y, width, height, format, type,
                                     pixels);

    const PixelLayout layout({8 * size, width, height}, context.stores.unpack);
    const GLsizei step = std::max<GLsizei>(kUploadBand / row_size, 1);
    for (GLint first = 0; first < height; first += step) {
        const GLsizei rows = std::min(step, height - first);
        const Upload band(context, {8 * size, width, rows},
                          static_cast<const std::byte*>(pixels) + layout.distance_to_row(first));
        message::UploadBand(
            context,
            wire::UploadBand{target, level, x, y, width, height, format, type, first, rows},
            band.offset(), band);
    }
    context.announce();
}

void api::ReadPixels(Context& context, GLint x, GLint y, GLsizei width, GLsizei height,
                     GLenum format, GLenum type, void* pixels) {
    read_pixels(context, {x, y, width, height, format, type, 0, 0}, pixels);
}

void api::ReadnPixels(Context& context, GLint x, GLint y, GLsizei width, GLsizei height,
                      GLenum format, GLenum type, GLsizei bound, void* pixels) {
    read_pixels(context, {x, y, width, height, format, type, 1, bound}, pixels);
}

}  // namespace goldpipe::guest
