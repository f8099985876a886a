#include "host_decoder/gl/pixel_transfer.h"

#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/unbound.h"

namespace goldpipe::host {
namespace {

bool is_bound(const Context& context, GLenum pixel_buffer_binding) {
    return context.has_pixel_buffers && context.integer(pixel_buffer_binding) != 0;
}

bool is_colour(GLenum format) {
    return format != GL_DEPTH_COMPONENT && format != GL_DEPTH_STENCIL && format != GL_STENCIL_INDEX;
}

bool needs_resolving(const Context& context, const wire::PixelRead& read) {
    return context.multisampled_read_surface && is_colour(read.format) &&
           context.capabilities.version() >= 30 &&
           context.integer(GL_READ_FRAMEBUFFER_BINDING) == 0;
}

/// Without one, Mesa looks for the pixels in the attachment before its first.
void require_read_buffer(const Context& context) {
    if (context.capabilities.version() < 30 || context.integer(GL_READ_BUFFER) != GL_NONE) return;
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

}  // namespace

namespace {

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

bool is_banded(const Context& context, const wire::PixelRead& read, Size size) {
    const bool is_large = size > 4 * wire::kBandSize && size < wire::kMaxBody / 2 &&
                          size.value() / read.height <= wire::kBandSize;
    return is_large && !read.is_bounded &&
           read.y < std::numeric_limits<GLint>::max() - read.height &&
           !context.multisampled_read_surface && !is_bound(context, GL_PIXEL_PACK_BUFFER_BINDING) &&
           (!context.capabilities.has("GL_ANGLE_pack_reverse_row_order") ||
            context.integer(GL_PACK_REVERSE_ROW_ORDER_ANGLE) == 0);
}

}  // namespace

TightRows::TightRows(const Driver& gl, const PixelStore& store, Direction direction)
    : gl_(gl), store_(store), direction_(direction) {
    apply(kTightStore);
}

void TightRows::apply(const PixelStore& wanted) const {
    for (const PixelStoreParameter& parameter : kPixelStoreParameters) {
        if (store_.*parameter.field == kTightStore.*parameter.field) continue;
        gl_.PixelStorei(parameter.*direction_, wanted.*parameter.field);
    }
}

Upload::Upload(Context& context, Call& call, const Source& source, Size compressed_size, Null null)
    : is_from_buffer_(is_bound(context, GL_PIXEL_UNPACK_BUFFER_BINDING)) {
    // An image that has no size may be of a format that the driver knows and the host does not.
    const bool needs_bytes = !is_from_buffer_ && compressed_size != 0;
    const GuestBytes bytes =
        call.sized(source.bytes, compressed_size, needs_bytes ? null : Null::kPassedOn);
    pointer_ = is_from_buffer_ ? as_buffer_offset(source.offset)
               : needs_bytes   ? bytes.data()
                               : nullptr;
}

Upload::Upload(Context& context, Call& call, const Source& source, const ImageShape& shape,
               Null null)
    : Upload(context, call, source, PixelLayout(shape, kTightStore).tight_size(), null) {
    if (is_from_buffer_ || PixelLayout(shape, context.stores.unpack).is_tight()) return;
    tight_rows_.emplace(context.gl, context.stores.unpack, &PixelStoreParameter::unpack_name);
}

void define_texture(Context& context, wire::Extent extent, std::span<const std::uint32_t> rgba,
                    bool has_mipmaps) {
    const Unobserved unobserved(context);
    const Unbound unbound(
        context.gl, GL_PIXEL_UNPACK_BUFFER,
        context.has_pixel_buffers ? context.integer(GL_PIXEL_UNPACK_BUFFER_BINDING) : 0);
    const TightRows tight_rows(context.gl, context.stores.unpack,
                               &PixelStoreParameter::unpack_name);
    context.gl.TexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, extent.width, extent.height, 0, GL_RGBA,
                          GL_UNSIGNED_BYTE, rgba.data());
    if (has_mipmaps) context.gl.GenerateMipmap(GL_TEXTURE_2D);
}

void wrap::CopyTexImage2D(Context& context, GLenum target, GLint level, GLenum format, GLint x,
                          GLint y, GLsizei width, GLsizei height, GLint border) {
    require_read_buffer(context);
    context.gl.CopyTexImage2D(target, level, format, x, y, width, height, border);
}

void wrap::PixelStorei(Context& context, GLenum name, GLint value) {
    GLint* const stored = context.stores.find(name);
    // The driver may have further parameters, which would move rows to where no size rule looks.
    const bool is_known = stored != nullptr || name == GL_PACK_REVERSE_ROW_ORDER_ANGLE;
    context.errors.collect();
    context.gl.PixelStorei(is_known ? name : GL_NONE, value);
    if (!context.errors.collect() && stored != nullptr) *stored = value;
}

void decode::UploadBand(Context& context, Call& call, wire::UploadBand band, std::uint64_t offset,
                        GuestBytes bytes) {
    const auto [target, level, x, y, width, height, format, type, first_row, rows] = band;
    const Upload upload(context, call, {offset, bytes}, ImageShape{format, type, width, rows},
                        Null::kReadsAsZeros);
    if (std::min({y, first_row, rows}) < 0 || Size(first_row) + rows > height ||
        Size(y) + height > std::numeric_limits<GLint>::max()) {
        throw ProtocolError("its rows are not a part of the image");
    }
    // No rows at all, just past the last: that fails exactly when the whole call would.
    context.errors.collect();
    context.gl.TexSubImage2D(target, level, x, y + height, width, 0, format, type,
                             upload.pointer());
    if (context.errors.collect()) return;
    context.gl.TexSubImage2D(target, level, x, y + first_row, width, rows, format, type,
                             upload.pointer());
}

void decode::PackPixels(Context& context, Call& /*call*/, wire::PixelRead read,
                        std::uint64_t offset) {
    if (!is_bound(context, GL_PIXEL_PACK_BUFFER_BINDING)) throw Refusal{GL_INVALID_OPERATION};
    read_pixels(context, read, as_buffer_offset(offset));
}

void decode::FetchPixels(Context& context, Call& call, wire::PixelRead read) {
    const PixelLayout layout({read.format, read.type, read.width, read.height},
                             context.stores.pack);
    if (pixel_size(read.format, read.type) == 0) read.width = std::min(read.width, 0);
    // The program's bound applies to its own layout, which the driver will not see.
    if (layout.extent() > read.bound) read.bound = std::min(read.bound, 0);
    // The first row of a large read tells whether it works.
    const wire::PixelRead whole = read;
    const bool in_bands = is_banded(context, read, layout.tight_size());
    if (in_bands) read.height = 1;
    const auto pixels = call.scratch<std::byte>(
        PixelLayout({read.format, read.type, whole.width, read.height}, kTightStore).tight_size());

    std::optional<TightRows> tight_rows;
    if (!layout.is_tight()) {
        tight_rows.emplace(context.gl, context.stores.pack, &PixelStoreParameter::pack_name);
    }
    context.errors.latch();
    read_pixels(context, read, pixels.data());
    const wire::Outcome outcome = context.outcome();
    if (in_bands && !outcome.failed)
        return answer::FetchPixels(call, outcome, BandedRead{context, whole, pixels.size()});
    answer::FetchPixels(call, outcome, outcome.failed ? wire::Bytes() : wire::Bytes(pixels));
}

}  // namespace goldpipe::host
