#include "transport/wire/writer.h"

#include <algorithm>

namespace goldpipe::wire {
namespace {

/// Small enough that the reader works while the writer still writes, and large enough that
/// sending costs little beside the messages.
constexpr std::size_t kBatch = std::size_t{16} << 10;
constexpr std::size_t kStreamingBatch = std::size_t{256} << 10;
/// Above this, a further system call costs less than a copy.
constexpr std::size_t kDirectSize = std::size_t{128} << 10;

}  // namespace

void Writer::commit(bool more_follows) {
    const std::size_t size = cursor_ - start_;
    start_ = cursor_ = end_ = nullptr;
    const bool owes_wake_up = std::exchange(has_promised_more_, more_follows && size != 0);
    if (size == 0 && !owes_wake_up) return;
    bytes_sent_ += size;
    pipe_.commit(size, has_promised_more_);
}

void Writer::flush_request() {
    const std::size_t size = cursor_ - start_;
    if (size == 0) return flush();
    start_ = cursor_ = end_ = nullptr;
    has_promised_more_ = false;
    bytes_sent_ += size;
    pipe_.commit_request(size);
}

void Writer::start_batch(std::size_t at_least) {
    commit(true);
    const std::span<std::byte> room = pipe_.writable(at_least);
    start_ = cursor_ = room.data();
    end_ = start_ + std::min(room.size(), std::max(at_least, kBatch));
}

bool Writer::make_room(std::uint64_t size) {
    if (size - sizeof(Header) > kMaxBody) throw MessageTooLarge();
    if (size > Pipe::kMaxWindow || (size > kDirectSize && pipe_.is_socket())) return false;
    start_batch(size);
    return true;
}

std::byte* Writer::claim(std::size_t size) {
    if (size > static_cast<std::size_t>(end_ - cursor_)) start_batch(size);
    return std::exchange(cursor_, cursor_ + size);
}

void Writer::write(const void* data, std::size_t size) {
    std::span rest(static_cast<const std::byte*>(data), size);
    if (size > kDirectSize && pipe_.is_socket()) {
        commit(true);
        bytes_sent_ += size;
        return pipe_.send_directly(rest);
    }
    while (!rest.empty()) {
        if (cursor_ == end_) start_batch(kStreamingBatch);
        const std::size_t part = std::min<std::size_t>(rest.size(), end_ - cursor_);
        std::memcpy(cursor_, rest.data(), part);
        cursor_ += part;
        rest = rest.subspan(part);
    }
}

}  // namespace goldpipe::wire
