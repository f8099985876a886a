#include "composer/server/transfers.h"

#include <array>

namespace goldpipe::compositor {
namespace {

constexpr std::size_t kMostTransfers = 32;

}  // namespace

Transfers::Position Transfers::add(Descriptor end) {
    if (all_.size() == kMostTransfers) all_.pop_front();
    ::fcntl(end.get(), F_SETFL, ::fcntl(end.get(), F_GETFL) | O_NONBLOCK);
    all_.emplace_back().end = std::move(end);
    return std::prev(all_.end());
}

void Transfers::write(Descriptor destination, std::string bytes) {
    const auto transfer = add(std::move(destination));
    transfer->bytes = std::move(bytes);
    const auto is_left_waiting = [this, transfer] {
        while (transfer->written < transfer->bytes.size()) {
            const std::string_view rest =
                std::string_view(transfer->bytes).substr(transfer->written);
            const ssize_t count = ::write(transfer->end.get(), rest.data(), rest.size());
            if (count < 0 && errno == EAGAIN) return true;
            if (count <= 0) break;
            transfer->written += count;
        }
        all_.erase(transfer);
        return false;
    };
    // A plain file cannot be watched, but it takes everything at once.
    if (is_left_waiting())
        transfer->watch.emplace(display_, transfer->end.get(), is_left_waiting, WL_EVENT_WRITABLE);
}

Descriptor Transfers::read(std::size_t limit, Reader on_end) {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw_errno("cannot make a pipe for the clipboard");
    Descriptor writing_end(ends[1]);
    const auto transfer = add(Descriptor(ends[0]));
    transfer->watch.emplace(
        display_, transfer->end.get(), [this, transfer, limit, on_end = std::move(on_end)] {
            std::array<char, 65536> part;
            const ssize_t count = ::read(transfer->end.get(), part.data(), part.size());
            if (count < 0 && errno == EAGAIN) return;
            if (count > 0) transfer->bytes.append(part.data(), count);
            const bool fits = transfer->bytes.size() <= limit;
            if (count > 0 && fits) return;
            std::optional<std::string> result;
            if (fits) result = std::move(transfer->bytes);
            all_.erase(transfer);
            on_end(std::move(result));
        });
    return writing_end;
}

}  // namespace goldpipe::compositor
