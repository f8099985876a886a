// glReadPixels, and the other calls that read the framebuffer.
#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/pixel_transfer.h"

namespace goldpipe::host {
namespace {

ImageShape shape_of(const Context& context, const wire::PixelRead& read) {
    return {pixel_bits(context.kind, read.format, read.type), read.width, read.height};
}

bool is_colour(GLenum format) {
    return format != GL_DEPTH_COMPONENT && format != GL_DEPTH_STENCIL && format != GL_STENCIL_INDEX;
}

bool needs_resolving(const Context& context, const wire::PixelRead& read) {
    return context.multisampled_read_surface && is_colour(read.format) &&
           context.kind.is_at_least(30, 30) && !context.is_compiling &&
           context.integer(GL_READ_FRAMEBUFFER_BINDING) == 0;
}

/// Without one, Mesa looks for the pixels in the attachment before its first.
void require_read_buffer(const Context& context) {
    if (!context.kind.is_at_least(30, 30) || context.integer(GL_READ_BUFFER) != GL_NONE) return;
    if (context.gl.CheckFramebufferStatus(GL_READ_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        throw Refusal{GL_INVALID_FRAMEBUFFER_OPERATION};
    throw Refusal{GL_INVALID_OPERATION};
}

void read_pixels(Context& context, const wire::PixelRead& read, void* destination) {
    const Driver& gl = context.gl;
    if (is_colour(read.format)) require_read_buffer(context);
    std::optional<ResolvedRead> resolved;
    if (needs_resolving(context, read)) {
        const Unobserved unobserved(context);
        resolved.emplace(gl, *context.multisampled_read_surface, read);
    }
    const auto& [x, y, width, height, format, type, is_bounded, bound] = read;
    if (is_bounded) return gl.ReadnPixels(x, y, width, height, format, type, bound, destination);
    gl.ReadPixels(x, y, width, height, format, type, destination);
}

/// The payload of a large read that is known to succeed. The driver writes it straight into the
/// pipe, where pixels outside the framebuffer keep the bytes of the guest's own earlier replies.
struct BandedRead {
    const Context& context;
    wire::PixelRead read;
    std::size_t row_size;

    [[nodiscard]] bool is_null() const { return false; }
    [[nodiscard]] std::uint64_t size() const { return std::uint64_t{row_size} * read.height; }
    void write_to(auto& sink) const {
        const GLsizei step = wire::kBandSize / row_size;
        for (GLint first = 0; first < read.height; first += step) {
            const GLsizei rows = std::min(step, read.height - first);
            context.gl.ReadPixels(read.x, read.y + first, read.width, rows, read.format, read.type,
                                  sink.claim(rows * row_size));
        }
    }
};

bool is_banded(Context& context, const wire::PixelRead& read, Size size) {
    const bool is_large = size > 4 * wire::kBandSize && size < wire::kMaxBody / 2 &&
                          size.value() / read.height <= wire::kBandSize;
    return is_large && !read.is_bounded &&
           read.y < std::numeric_limits<GLint>::max() - read.height &&
           !context.multisampled_read_surface && pixel_buffer(context, GL_PIXEL_PACK_BUFFER) == 0 &&
           row_reversal(context) == GL_NONE;
}

}  // namespace

void wrap::CopyTexImage2D(Context& context, GLenum target, GLint level, GLenum format, GLint x,
                          GLint y, GLsizei width, GLsizei height, GLint border) {
    require_read_buffer(context);
    context.gl.CopyTexImage2D(target, level, format, x, y, width, height, border);
}

void decode::PackPixels(Context& context, Call& /*call*/, wire::PixelRead read,
                        std::uint64_t offset) {
    if (pixel_buffer(context, GL_PIXEL_PACK_BUFFER) == 0) throw Refusal{GL_INVALID_OPERATION};
    // Mesa checks the wrong end of reversed rows, and skips rows in the wrong direction.
    if (row_reversal(context) != GL_NONE) {
        if (context.stores.pack.skip_rows != 0) throw Refusal{GL_INVALID_OPERATION};
        require_in_buffer(context, GL_PIXEL_PACK_BUFFER, offset,
                          {shape_of(context, read), context.stores.pack});
    }
    read_pixels(context, read, as_buffer_offset(offset));
}

void decode::FetchPixels(Context& context, Call& call, wire::PixelRead read) {
    const ImageShape shape = shape_of(context, read);
    const PixelLayout layout(shape, context.stores.pack);
    if (shape.pixel_bits == 0) read.width = std::min(read.width, 0);
    // The program's bound applies to its own layout, which the driver will not see.
    if (layout.extent() > read.bound) read.bound = std::min(read.bound, 0);
    // The first row of a large read tells whether it works.
    const wire::PixelRead whole = read;
    const bool in_bands = is_banded(context, read, layout.tight_size());
    if (in_bands) read.height = 1;
    const auto pixels =
        call.room_for_reply(PixelLayout(shape_of(context, read), context.stores.pack).tight_size());

    std::optional<TightRows> tight_rows;
    if (!layout.is_tight()) {
        tight_rows.emplace(context.gl, shape, context.stores.pack, &PixelStoreParameter::pack_name);
    }
    context.errors.latch();
    read_pixels(context, read, pixels.data());
    const wire::Outcome outcome = context.outcome();
    if (in_bands && !outcome.failed)
        return answer::FetchPixels(call, outcome, BandedRead{context, whole, pixels.size()});
    answer::FetchPixels(call, outcome, outcome.failed ? wire::Bytes() : call.bulk_reply(pixels));
}

}  // namespace goldpipe::host
