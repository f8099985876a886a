#include "host_decoder/gl/pixel_transfer.h"

#include "host_decoder/gl/allocation.h"
#include "host_decoder/gl/channel_order.h"
#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/holds.h"
#include "transport/api/word_list.h"

namespace goldpipe::host {
namespace {

/// These reach the driver, although the size rules have no use for them. The driver may have
/// further parameters, which would move rows to where no rule looks.
constexpr std::array<GLenum, 6> kHarmlessParameters{GL_PACK_REVERSE_ROW_ORDER_ANGLE,
                                                    GL_PACK_INVERT_MESA,
                                                    GL_PACK_SWAP_BYTES,
                                                    GL_PACK_LSB_FIRST,
                                                    GL_UNPACK_SWAP_BYTES,
                                                    GL_UNPACK_LSB_FIRST};

bool describes_blocks(GLenum name) {
    return std::ranges::any_of(kBlockStoreParameters, [name](const PixelStoreParameter& each) {
        return name == each.pack_name || name == each.unpack_name;
    });
}

PixelLayout checked_layout(const ImageShape& shape, const PixelStore& store) {
    const PixelLayout layout(shape, store);
    if (layout.splits_blocks()) throw Refusal{GL_INVALID_OPERATION};
    return layout;
}

/// The driver never hears of compressed blocks, since it would trust a wrong size of them.
bool needs_host(const ImageShape& shape, const PixelLayout& layout) {
    return shape.is_opaque() && !layout.is_tight();
}

void forget_client_state(Context& context) {
    if (!context.kind.is_compatibility()) return;
    context.buffers.forget();
    context.arrays.forget();
    for (const PixelStoreParameter& parameter : kPixelStoreParameters) {
        context.stores.pack.*parameter.field = context.integer(parameter.pack_name);
        context.stores.unpack.*parameter.field = context.integer(parameter.unpack_name);
    }
}

}  // namespace

TightRows::TightRows(const Driver& gl, const ImageShape& shape, const PixelStore& store,
                     Direction direction)
    : gl_(gl), store_(store), tight_(tight_store(shape, store)), direction_(direction) {
    apply(tight_);
}

void TightRows::apply(const PixelStore& wanted) const {
    for (const PixelStoreParameter& parameter : kPixelStoreParameters) {
        if (store_.*parameter.field == tight_.*parameter.field) continue;
        gl_.PixelStorei(parameter.*direction_, wanted.*parameter.field);
    }
}

GLuint pixel_buffer(Context& context, GLenum target) {
    return context.has_pixel_buffers ? context.buffers.at(target) : 0;
}

void require_in_buffer(const Context& context, GLenum target, std::uint64_t offset,
                       const PixelLayout& layout) {
    GLint size = 0;
    context.gl.GetBufferParameteriv(target, GL_BUFFER_SIZE, &size);
    if (layout.extent() + offset > size) throw Refusal{GL_INVALID_OPERATION};
}

GLenum row_reversal(const Context& context) {
    const bool is_es = context.kind.is_es();
    const GLenum name = is_es ? GL_PACK_REVERSE_ROW_ORDER_ANGLE : GL_PACK_INVERT_MESA;
    const bool exists =
        context.capabilities.has(is_es ? "GL_ANGLE_pack_reverse_row_order" : "GL_MESA_pack_invert");
    return exists && context.integer(name) != 0 ? name : GL_NONE;
}

Upload::Upload(Context& context, Call& call, const Source& source, const ImageShape& shape,
               Null null) {
    const PixelLayout layout = checked_layout(shape, context.stores.unpack);
    const GLuint buffer = pixel_buffer(context, GL_PIXEL_UNPACK_BUFFER);
    // An image that has no size may be of a format that the driver knows and the host does not.
    const Size size = layout.tight_size();
    const bool needs_bytes = buffer == 0 && size != 0;
    const GuestBytes bytes = call.sized(source.bytes, size, needs_bytes ? null : Null::kPassedOn);
    if (needs_bytes) pointer_ = bytes.data();
    // A list keeps the image, even where it did not come in the command.
    if (context.is_compiling && source.bytes.data() == nullptr &&
        (buffer != 0 || pointer_ != nullptr))
        hold::compiled(context, size.value());

    if (buffer != 0) {
        // A display list takes some calls' offsets for pointers, whatever is bound.
        if (!context.is_compiling && !needs_host(shape, layout)) {
            pointer_ = as_buffer_offset(source.offset);
            return;
        }
        require_in_buffer(context, GL_PIXEL_UNPACK_BUFFER, source.offset, layout);
        std::byte* next = call.scratch<std::byte>(size).data();
        if (size != 0) pointer_ = next;
        layout.for_each_run([&](std::size_t start, std::size_t run) {
            context.gl.GetBufferSubData(GL_PIXEL_UNPACK_BUFFER, source.offset + start, run,
                                        std::exchange(next, next + run));
        });
        unbound_.emplace(context.gl, GL_PIXEL_UNPACK_BUFFER, buffer);
    }
    if (!shape.is_opaque() && !layout.is_tight())
        tight_rows_.emplace(context.gl, shape, context.stores.unpack,
                            &PixelStoreParameter::unpack_name);
}

Readback::Readback(Context& context, Call& call, std::uint64_t offset, const ImageShape& its_shape)
    : shape(its_shape),
      context_(context),
      call_(call),
      layout_(checked_layout(shape, context.stores.pack)),
      offset_(offset),
      buffer_(pixel_buffer(context, GL_PIXEL_PACK_BUFFER)),
      is_direct_(buffer_ != 0 && !needs_host(shape, layout_)),
      reversal_(row_reversal(context)) {
    if (!is_direct_) {
        if (buffer_ != 0) require_in_buffer(context, GL_PIXEL_PACK_BUFFER, offset, layout_);
        bytes_ = call.room_for_reply(layout_.tight_size());
        unbound_.emplace(context.gl, GL_PIXEL_PACK_BUFFER, buffer_);
        if (!shape.is_opaque() && !layout_.is_tight())
            tight_rows_.emplace(context.gl, shape, context.stores.pack,
                                &PixelStoreParameter::pack_name);
    }
    // Only glReadPixels keeps within its bounds under that.
    if (reversal_ != GL_NONE) context.gl.PixelStorei(reversal_, GL_FALSE);
}

GLsizei Readback::room_within(GLsizei bound) const {
    if (is_direct_) return bound;
    const bool fits = buffer_ != 0 || layout_.extent() <= bound;
    return fits ? static_cast<GLsizei>(bytes_.size()) : std::min(bound, 0);
}

void* Readback::pointer() const {
    return is_direct_ ? as_buffer_offset(offset_) : bytes_.empty() ? nullptr : bytes_.data();
}

void Readback::finish() {
    if (reversal_ != GL_NONE) context_.gl.PixelStorei(reversal_, GL_TRUE);
    unbound_.reset();
    if (context_.errors.collect()) bytes_ = {};
    if (buffer_ == 0 || bytes_.empty()) return;
    layout_.for_each_run([this](std::size_t start, std::size_t run) {
        context_.gl.BufferSubData(GL_PIXEL_PACK_BUFFER, offset_ + start, run, bytes_.data());
        bytes_ = bytes_.subspan(run);
    });
}

void define_texture(Context& context, GLenum target, wire::Extent extent,
                    std::span<const std::uint32_t> rgba, bool has_mipmaps) {
    Storage storage = texture_image(context, {target}, 0, GL_RGBA8, {extent.width, extent.height});
    if (has_mipmaps) storage.change.least = 2 * rgba.size_bytes();
    Allocation allocation(context, storage);
    const Unobserved unobserved(context);
    const Unbound unbound(context.gl, GL_PIXEL_UNPACK_BUFFER,
                          pixel_buffer(context, GL_PIXEL_UNPACK_BUFFER));
    const TightRows tight_rows(context.gl, {}, context.stores.unpack,
                               &PixelStoreParameter::unpack_name);
    context.gl.TexImage2D(target, 0, GL_RGBA, extent.width, extent.height, 0, GL_RGBA,
                          GL_UNSIGNED_BYTE, rgba.data());
    if (has_mipmaps) context.gl.GenerateMipmap(target);
    if (!unobserved.failed()) allocation.settle();
}

void decode::DefineTexture(Context& context, Call& call, GLenum target, bool has_alpha,
                           Extent extent, GuestBytes rows) {
    if (target != GL_TEXTURE_2D && target != GL_TEXTURE_RECTANGLE) throw Refusal{GL_INVALID_ENUM};
    const auto pixels = call.copy_of<std::uint32_t>(call.sized(
        rows, Size(extent.width) * extent.height * sizeof(std::uint32_t), Null::kReadsAsZeros));
    swap_red_and_blue(pixels);
    for (std::uint32_t& pixel : pixels) pixel |= has_alpha ? 0 : 0xff000000;
    define_texture(context, target, extent, pixels, false);
}

void wrap::PixelStorei(Context& context, GLenum name, GLint value) {
    GLint* const stored = context.stores.find(name);
    const bool is_known = stored != nullptr || contains(kHarmlessParameters, name);
    context.errors.collect();
    context.gl.PixelStorei(is_known ? name : GL_NONE,
                           describes_blocks(name) ? std::min(value, 0) : value);
    if (!context.errors.collect() && stored != nullptr) *stored = value;
}

void wrap::PopClientAttrib(Context& context) {
    context.gl.PopClientAttrib();
    forget_client_state(context);
}

void wrap::ClientAttribDefaultEXT(Context& context, GLbitfield mask) {
    context.gl.ClientAttribDefaultEXT(mask);
    forget_client_state(context);
}

void decode::UploadBand(Context& context, Call& call, wire::UploadBand band, std::uint64_t offset,
                        GuestBytes bytes) {
    const auto [target, level, x, y, width, height, format, type, first_row, rows] = band;
    const Upload upload(context, call, {offset, bytes},
                        {pixel_bits(context.kind, format, type), width, rows}, Null::kReadsAsZeros);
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

}  // namespace goldpipe::host
