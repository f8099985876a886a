// Debug messages on their way from the driver to the callback in the guest.
#pragma once

#include <atomic>
#include <mutex>
#include <utility>

#include "transport/wire/fields.h"
#include "transport/wire/messages.h"

namespace goldpipe::host {

/// The driver may add to it from threads of its own.
class DebugQueue {
public:
    void add(const wire::DebugMessage& message, std::string_view text) {
        const std::lock_guard lock(mutex_);
        if (messages_.size() < kLimit) messages_.add(message, wire::Bytes(text));
        has_messages_ = true;
    }

    wire::List take() {
        const std::lock_guard lock(mutex_);
        has_messages_ = false;
        return std::exchange(messages_, {});
    }

    [[nodiscard]] bool has_messages() const { return has_messages_; }

private:
    /// Past this many bytes new messages are dropped, as they are when GL's own log is full.
    static constexpr std::size_t kLimit = std::size_t{4} << 20;

    std::mutex mutex_;
    wire::List messages_;
    std::atomic<bool> has_messages_ = false;
};

}  // namespace goldpipe::host
