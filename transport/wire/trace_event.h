// One bar of a trace, whichever side it happened on.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <string_view>

namespace goldpipe::wire {

/// A launcher sets this for a guest that is to send its events.
inline constexpr const char* kTraceVariable = "GOLDPIPE_TRACE";

struct TraceEvent {
    enum class Kind : std::uint32_t {
        kProcess,    ///< Not a bar: it gives the process its name.
        kRoundTrip,  ///< Named after the call that caused it.
        kDequeue,
        kEncode,  ///< From a thread's last swap to this one.
        kSwap,
        kLatch,
        kVsync,
        kDecode,  ///< From a frame's first command to the end of its swap.
        kFence,
        kCompose,
    };

    /// The monotonic clock, in nanoseconds.
    static std::int64_t now() {
        return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch())
            .count();
    }

    /// In nanoseconds, and never negative, whatever a guest has sent.
    [[nodiscard]] double duration() const {
        return end > start ? static_cast<double>(end) - static_cast<double>(start) : 0;
    }

    Kind kind = Kind::kProcess;
    std::uint32_t process = 0;  ///< The guest's id for it, or 0 for the renderer.
    std::uint32_t thread = 0;
    std::uint32_t reserved = 0;
    std::int64_t start = 0;  ///< On the host's clock.
    std::int64_t end = 0;
    std::array<char, 48> name{};  ///< Padded with zeros.
};
static_assert(sizeof(TraceEvent) == 80);

/// The text in an array that is padded with zeros, or else full.
template <std::size_t Size>
std::string_view text_of(const std::array<char, Size>& padded) {
    const std::string_view whole(padded.data(), Size);
    return whole.substr(0, whole.find('\0'));
}

}  // namespace goldpipe::wire
