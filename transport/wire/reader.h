// Takes messages out of a pipe, in place where they fit.
#pragma once

#include <cstring>
#include <optional>

#include "transport/pipe/pipe.h"
#include "transport/system/mapping.h"
#include "transport/wire/format.h"

namespace goldpipe::wire {

class Reader {
public:
    explicit Reader(Pipe& pipe) : pipe_(pipe) {}

    /// Waits for the next message. Its body must then be taken whole, by the calls below.
    Header header() {
        Header header{};
        std::memcpy(&header, take(sizeof(header)).data(), sizeof(header));
        if (header.size > kMaxBody || header.size % 4 != 0) [[unlikely]]
            refuse(header);
        look_ahead(unread_.data(), header.size);
        return header;
    }

    /// For each message in turn. The bytes were written on another core, and take a while to come.
    static void look_ahead(const std::byte* message, std::size_t size) {
        __builtin_prefetch(message + kLookAhead);
        for (std::size_t i = kCacheLine; i <= std::min(size, kLookAhead); i += kCacheLine)
            __builtin_prefetch(message + kLookAhead + i);
    }

    /// The next `size` bytes, good until the next call. The sender may still be able to change
    /// them.
    std::span<const std::byte> take(std::size_t size) {
        if (size > unread_.size()) [[unlikely]] {
            if (size > Pipe::kMaxWindow) return assemble(size);
            refill(size);
        }
        const std::span<const std::byte> bytes = unread_.first(size);
        unread_ = unread_.subspan(size);
        return bytes;
    }

    /// Waits once for `size` bytes, where taking them piece by piece might wait for each.
    void expect(std::size_t size) {
        if (size > unread_.size()) refill(size);
    }

    /// Whether any byte can be taken with no wait.
    bool has_any() {
        if (unread_.empty()) refill(0);
        return !unread_.empty();
    }

    /// Copies the next bytes to `destination` as they arrive.
    void read(std::span<std::byte> destination);
    void skip(std::size_t size);

    /// What can be taken with no wait. The sender may still be able to change it.
    [[nodiscard]] std::span<const std::byte> unread() const { return unread_; }

    /// Whether the next call may have to wait.
    [[nodiscard]] bool is_drained() const { return unread_.empty(); }

    /// Counts those too that have been seen to arrive.
    [[nodiscard]] std::uint64_t bytes_arrived() const { return bytes_consumed_ + window_size_; }
    /// Counts the bytes that have been taken.
    [[nodiscard]] std::uint64_t bytes_received() const {
        return bytes_consumed_ + window_size_ - unread_.size();
    }

private:
    static constexpr std::size_t kLookAhead = 2048;
    static constexpr std::size_t kCacheLine = 64;

    [[noreturn]] static void refuse(const Header& header);
    void give_back_window();
    void refill(std::size_t at_least);
    std::span<const std::byte> take_some(std::size_t at_most);
    std::span<const std::byte> assemble(std::size_t size);

    Pipe& pipe_;
    std::size_t window_size_ = 0;

    std::span<const std::byte> unread_;  ///< The end of the window.
    std::uint64_t bytes_consumed_ = 0;
    std::optional<Mapping> assembly_;
};

}  // namespace goldpipe::wire
