#include "gralloc_goldfish/gralloc/buffer.h"

#include <algorithm>

#include "transport/guest/route.h"

namespace goldpipe::android {
namespace {

constexpr std::size_t kMostFreshAreas = 16;

void expect_good(wire::BufferStatus status) {
    require(status == wire::BufferStatus::kGood,
            status == wire::BufferStatus::kNoMemory ? ENOMEM : EINVAL);
}

wire::BufferShape open_on_host(const wire::BufferKey& key) {
    const auto [status, shape] = message::OpenBuffer(*guest::connect()->borrow(), key);
    expect_good(status);
    return shape;
}

/// What the dataspace leaves unsaid is as Android's video has it: BT.601, in the limited range.
wire::YuvEncoding encoding_of(int dataspace) {
    using Matrix = wire::YuvEncoding::Matrix;
    const int standard = dataspace & HAL_DATASPACE_STANDARD_MASK;
    const bool is_709 =
        standard == HAL_DATASPACE_STANDARD_BT709 || dataspace == HAL_DATASPACE_BT709;
    const bool is_full = (dataspace & HAL_DATASPACE_RANGE_MASK) == HAL_DATASPACE_RANGE_FULL ||
                         dataspace == HAL_DATASPACE_JFIF;
    if (standard == HAL_DATASPACE_STANDARD_BT2020) return {Matrix::kBt2020, is_full};
    return {is_709 ? Matrix::kBt709 : Matrix::kBt601, is_full};
}

/// The payload of an Upload.
struct UploadedRows {
    const Upload& rows;
    std::size_t pixel_size;

    [[nodiscard]] bool is_null() const { return false; }
    [[nodiscard]] std::uint64_t size() const {
        return std::uint64_t{pixel_size} * rows.area.width() * rows.area.height();
    }
    void write_to(auto& sink) const {
        for (int y = rows.area.top; y < rows.area.bottom; ++y) {
            sink.write(rows.pixels + y * rows.row_size + rows.area.left * pixel_size,
                       rows.area.width() * pixel_size);
        }
    }
};

}  // namespace

Buffer::Buffer(const wire::BufferKey& key)
    : facts{key, open_on_host(key)},
      layout(BufferLayout::of(facts.shape.format, facts.shape.extent).value()),
      fresh_{Rect::of(facts.shape.extent)},
      timeline_(guest::connect()->timelines->of_buffer(key)) {}

std::shared_ptr<guest::Stream> Buffer::borrow_stream() {
    const std::shared_ptr<guest::Connection> connection = guest::connect();
    timeline_ = connection->timelines->of_buffer(facts.key);
    std::shared_ptr<guest::Stream> stream = connection->borrow(timeline_->holds());
    stream->await(*timeline_);
    return stream;
}

Fence Buffer::finish_writing(guest::Stream& stream) {
    stream.mark(*timeline_);
    return stream.fence_after();
}

std::byte* Buffer::lock(int usage, const Rect& area) {
    const bool reads = (usage & GRALLOC_USAGE_SW_READ_MASK) != 0;
    const bool writes = (usage & GRALLOC_USAGE_SW_WRITE_MASK) != 0;
    const auto allows = [this](int mask) { return (facts.shape.usage & mask) != 0; };
    require(reads || writes);
    // Programs often lock for both what they allocated only for writing, so reading is let by.
    require(allows(writes ? GRALLOC_USAGE_SW_WRITE_MASK
                          : GRALLOC_USAGE_SW_WRITE_MASK | GRALLOC_USAGE_SW_READ_MASK));
    require(!area.is_empty() && Rect::of(facts.shape.extent).contains(area));

    const std::lock_guard lock(mutex_);
    if (!memory_) memory_.emplace(layout.size());
    // Even for writing: the program may leave some of the area as it is.
    fetch(area);
    if (writes) written_.push_back(area);
    ++locks_;
    return memory_->bytes().data();
}

void Buffer::fetch(const Rect& area) {
    const auto holds_area = [&](const Rect& each) { return each.contains(area); };
    const wire::Revision known =
        std::ranges::any_of(fresh_, holds_area) ? revision_ : wire::Revision::kUnknown;
    const auto stream = borrow_stream();
    if (was_stale_) stream->stage.expect_reply(layout.size_of(area));
    auto reply = message::ReadColourBuffer(*stream, facts.key, area, known);
    expect_good(reply.status);
    const wire::Revision latest = reply.revision;
    was_stale_ = latest != known;
    if (!was_stale_) return;

    if (reply.rows.size() != layout.size_of(area))
        throw ProtocolError("a buffer's rows are missing");
    layout.for_each_row(area, [&](std::size_t offset, std::size_t size) {
        reply.rows.copy_to(memory_->bytes().data() + offset, size);
    });
    if (std::exchange(revision_, latest) != latest || fresh_.size() == kMostFreshAreas) {
        fresh_.clear();
    }
    fresh_.push_back(area);
}

Fence Buffer::unlock() {
    const std::lock_guard lock(mutex_);
    require(locks_ > 0);
    if (--locks_ > 0 || written_.empty()) return {};

    const auto stream = borrow_stream();
    for (const Rect& area : std::exchange(written_, {})) {
        message::WriteColourBuffer(*stream, facts.key, area,
                                   BufferRows{layout, memory_->bytes().data(), area});
        // Should anybody else have written too, the host's count is higher still.
        revision_ = wire::Revision{static_cast<std::uint64_t>(revision_) + 1};
    }
    return finish_writing(*stream);
}

Fence Buffer::upload(const Upload& rows) {
    require(!layout.is_yuv() && !rows.area.is_empty() &&
            Rect::of(facts.shape.extent).contains(rows.area));
    const std::lock_guard lock(mutex_);
    const auto stream = borrow_stream();
    message::WriteColourBuffer(*stream, facts.key, rows.area,
                               UploadedRows{rows, layout.planes()[0].sample_size});
    return finish_writing(*stream);
}

void Buffer::set_dataspace(int dataspace) {
    const wire::YuvEncoding encoding = encoding_of(dataspace);
    const std::lock_guard lock(mutex_);
    if (!layout.is_yuv() || std::exchange(encoding_, encoding) == encoding) return;
    const auto stream = borrow_stream();
    message::SetYuvEncoding(*stream, facts.key, encoding);
    stream->drain();
}

}  // namespace goldpipe::android
