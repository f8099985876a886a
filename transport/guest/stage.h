// A stream's stage: shared memory for the commands and replies that are too large for its ring.
// They are built and read there in place, where otherwise they would be put together from pieces.
#pragma once

#include <array>
#include <chrono>
#include <optional>

#include "transport/system/mapping.h"
#include "transport/wire/writer.h"

namespace goldpipe::guest {

class Stream;

/// It has memory only while large messages come often, since new pages cost more than one copy.
class Stage final : public wire::Overflow {
public:
    using Clock = std::chrono::steady_clock;

    explicit Stage(Stream& stream) : stream_(stream) {}

    std::byte* room_for(std::size_t size) override;
    void send(const wire::Header& header) override;

    /// Before a request whose reply may have that many bytes.
    void expect_reply(std::size_t size);
    /// Gives up the memory if it has not been used for a while.
    void review(Clock::time_point now);

private:
    /// Whether each half has that size, or has now been given it.
    bool prepare(std::size_t size);
    [[nodiscard]] std::size_t half_size() const {
        return memory_ ? memory_->bytes().size() / 2 : 0;
    }

    Stream& stream_;
    std::optional<Mapping> memory_;
    /// The host reads one half while the guest fills the other. Each is free after an echo.
    std::array<std::uint64_t, 2> echoes_{};
    std::size_t half_ = 0;
    std::optional<Clock::time_point> last_need_;
    Clock::time_point next_try_;
};

}  // namespace goldpipe::guest
