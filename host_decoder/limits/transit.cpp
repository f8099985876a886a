#include "host_decoder/limits/transit.h"

namespace goldpipe::host {
namespace {

/// For a stream that stalls in the middle of a command, with others behind it.
constexpr std::chrono::seconds kPatience{5};
/// A larger block is not kept for the next command.
constexpr std::size_t kSpareSize = std::size_t{64} << 20;

}  // namespace

Transit::Transit(const Limits& limits)
    : limit(std::uint64_t{transit_mebibytes(limits)} << 20),
      complaint("the limit of " + std::to_string(limit >> 20) + " MiB in commands on their way (" +
                (limit >> 20 == limits.message_mebibytes ? "--max-message" : "--max-gpu-memory") +
                ") is reached") {}

bool Transit::Share::take(std::uint64_t size) {
    Transit& all = transit_;
    std::unique_lock lock(all.mutex_);
    const auto fits = [&] { return all.taken_ + size <= all.limit; };
    const auto may_go = [&] { return fits() || (taken_ != 0 && (is_over_ || !all.is_anyone_over_)); };
    bool has_room = size <= all.limit;
    // The time starts again whenever another command ends.
    while (has_room && !may_go())
        has_room = all.given_back_.wait_for(lock, kPatience) == std::cv_status::no_timeout;
    if (!has_room) {
        log_line("a guest is refused: " + all.complaint);
        return false;
    }
    if (!fits()) is_over_ = all.is_anyone_over_ = true;
    all.taken_ += size;
    taken_ += size;
    return true;
}

std::span<std::byte> Transit::Share::take_block(std::size_t size) {
    if (!take(size)) return {};
    const std::lock_guard lock(transit_.mutex_);
    std::optional<Mapping>& spare = transit_.spare_;
    try {
        // Pages are touched only as bytes arrive, so a length that lies costs no memory.
        block_.emplace(spare && size <= kSpareSize ? std::move(*spare)
                                                   : Mapping(std::max(size, kSpareSize)));
    } catch (const std::system_error&) {
        return {};
    }
    if (size <= kSpareSize) spare.reset();
    return block_->bytes().first(size);
}

void Transit::Share::give_back() {
    if (taken_ == 0) return;
    {
        const std::lock_guard lock(transit_.mutex_);
        if (block_ && !transit_.spare_ && block_->bytes().size() == kSpareSize)
            transit_.spare_.emplace(std::move(*block_));
    }
    block_.reset();
    const std::lock_guard lock(transit_.mutex_);
    transit_.taken_ -= std::exchange(taken_, 0);
    if (std::exchange(is_over_, false)) transit_.is_anyone_over_ = false;
    transit_.given_back_.notify_all();
}

}  // namespace goldpipe::host
