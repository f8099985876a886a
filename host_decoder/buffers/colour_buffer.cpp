#include "host_decoder/buffers/colour_buffer.h"

#include "host_decoder/buffers/rgb_transfer.h"

namespace goldpipe::host {
namespace {

PixelFormat stored_format(const wire::BufferShape& shape) {
    constexpr std::uint32_t kTextureUsage = 0x100;
    constexpr std::uint32_t kComposerUsage = 0x800;
    const bool is_only_composed =
        (shape.usage & (kTextureUsage | kComposerUsage)) == kComposerUsage;
    return shape.format == PixelFormat::kRgbx8888 && is_only_composed ? PixelFormat::kRgba8888
                                                                      : shape.format;
}

BufferLayout layout_of(const wire::BufferShape& shape) {
    const std::optional<BufferLayout> layout = BufferLayout::of(shape.format, shape.extent);
    if (!layout) throw ProtocolError("no buffer can have that size and format");
    return *layout;
}

}  // namespace

ColourBuffer::ColourBuffer(const wire::BufferShape& buffer_shape, Quota& memory,
                           std::atomic<std::uint64_t>& lent_writes)
    : shape(buffer_shape),
      layout(layout_of(buffer_shape)),
      stored_as(stored_format(buffer_shape)),
      memory_(memory),
      lent_writes_(lent_writes) {}

void ColourBuffer::allocate(const Display& display, BufferTools tools) {
    const std::lock_guard lock(mutex_);
    if (is_allocated_) return;
    // YUV is kept as it is, and as RGBA too.
    Charge charge = charge_or_fail(
        memory_,
        layout.size() +
            (layout.is_yuv() ? std::uint64_t{4} * shape.extent.width * shape.extent.height : 0));
    if (shape.format != PixelFormat::kBlob) {
        const GLenum format = storage_format(stored_as);
        Job job(tools.bench.enter());
        picture_ = std::make_shared<Picture>(
            job, format == GL_RGBA8 ? display.picture_format() : format, shape.extent);
    }
    if (!is_rgb()) bytes_.emplace(layout.size());
    if (layout.is_yuv()) convert(tools, Rect::of(shape.extent));
    charge_ = std::make_shared<Charge>(std::move(charge));
    if (picture_) picture_->memory = charge_;
    is_allocated_ = true;
}

std::shared_ptr<Picture> ColourBuffer::lend_picture() {
    const std::lock_guard lock(mutex_);
    if (!bytes_) {
        bytes_.emplace(layout.size());
        // The zeros may match the pixels by chance, and a guest's copy of them not.
        if (revision_ != 0) ++revision_;
    }
    is_lent_ = true;
    return picture_;
}

void ColourBuffer::note_drawing() {
    const std::lock_guard lock(mutex_);
    ++revision_;
    announce_write();
}

wire::Revision ColourBuffer::read(Workbench& bench, const Rect& area, wire::Revision known,
                                  const std::function<std::span<std::byte>(std::size_t)>& room) {
    const std::lock_guard lock(mutex_);
    const bool may_have_changed_unseen = is_rgb() && bytes_;
    if (known == wire::Revision{revision_} && !may_have_changed_unseen) return known;

    const std::span<std::byte> rows = room(layout.size_of(area));
    if (is_rgb()) {
        Job job(bench.enter());
        const BoundPicture bound(job, *picture_, BoundPicture::Role::kReadFrom);
        download(job.gl, stored_as, area, rows);
        if (may_have_changed_unseen && store_bytes(area, rows.data())) ++revision_;
    } else {
        std::byte* next = rows.data();
        layout.for_each_row(area, [&](std::size_t offset, std::size_t size) {
            next = std::copy_n(bytes_->bytes().data() + offset, size, next);
        });
    }
    return wire::Revision{revision_};
}

void ColourBuffer::write(BufferTools tools, const Rect& area, GuestBytes rows) {
    const std::lock_guard lock(mutex_);
    ++revision_;
    if (bytes_) store_bytes(area, rows.data());
    if (layout.is_yuv()) {
        convert(tools, area);
    } else if (picture_) {
        Job job(tools.bench.enter());
        const BoundPicture bound(job, *picture_, BoundPicture::Role::kUploaded);
        upload(job.gl, stored_as, area, rows.data());
    }
    announce_write();
}

void ColourBuffer::set_encoding(BufferTools tools, wire::YuvEncoding encoding) {
    const std::lock_guard lock(mutex_);
    if (std::exchange(encoding_, encoding) != encoding && layout.is_yuv()) {
        convert(tools, Rect::of(shape.extent));
        announce_write();
    }
}

void ColourBuffer::convert(BufferTools tools, const Rect& area) {
    Job job(tools.bench.enter());
    tools.yuv.convert(job, layout, bytes_->bytes().data(), encoding_, *picture_, area);
}

bool ColourBuffer::store_bytes(const Rect& area, const void* rows) {
    bool has_changed = false;
    const auto* next = static_cast<const std::byte*>(rows);
    layout.for_each_row(area, [&](std::size_t offset, std::size_t size) {
        std::byte* const row = bytes_->bytes().data() + offset;
        has_changed = has_changed || std::memcmp(row, next, size) != 0;
        std::memcpy(row, next, size);
        next += size;
    });
    return has_changed;
}

}  // namespace goldpipe::host
