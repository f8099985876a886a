#include "transport/guest/stage.h"

#include "transport/guest/connection.h"

namespace goldpipe::guest {
namespace {

constexpr std::chrono::seconds kOften{2};
constexpr std::size_t kUnit = std::size_t{1} << 20;
/// Enough for a picture of 4096x4096.
constexpr std::size_t kLargestHalf = 65 * kUnit;

}  // namespace

bool Stage::prepare(std::size_t size) {
    // Waiting for a stream that a fence holds might never end.
    if (size > kLargestHalf || !stream_.connection.has_stages() || !stream_.holds().is_empty())
        return false;
    const Clock::time_point now = Clock::now();
    const std::optional<Clock::time_point> last = std::exchange(last_need_, now);
    if (size <= half_size()) return true;
    if (!last || now - *last > kOften || now < next_try_) return false;

    const std::size_t half = std::clamp(half_size() * 3 / 2, size, kLargestHalf);
    std::optional<SharedRegion> region =
        stream_.connection.share_stage(2 * ((half + kUnit - 1) / kUnit * kUnit));
    if (!region || !message::UseStage(stream_, region->key)) {
        next_try_ = now + kOften;
        return false;
    }
    memory_.emplace(std::move(region->memory));
    stream_.set_stage(memory_->bytes());
    return true;
}

std::byte* Stage::room_for(std::size_t size) {
    if (!prepare(size)) return nullptr;
    half_ = 1 - half_;
    stream_.collect_through(echoes_[half_]);
    return memory_->bytes().data() + half_ * half_size();
}

void Stage::send(const wire::Header& header) {
    message::Staged(stream_, header.tag, half_ * half_size(), header.size);
    message::Echo(stream_);
    echoes_[half_] = stream_.leave_unread([this] { stream_.receive(); });
    stream_.flush();
}

void Stage::expect_reply(std::size_t size) {
    // By then the host has done with both halves.
    if (size > Pipe::kMaxWindow) prepare(size / 2 + wire::kStageSlack);
}

void Stage::review(Clock::time_point now) {
    if (!memory_ || now - last_need_.value_or(now) < kOften) return;
    message::DropStage(stream_);
    stream_.set_stage({});
    memory_.reset();
}

}  // namespace goldpipe::guest
