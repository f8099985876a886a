// Debug messages on their way from the driver to the callback in the guest.
#pragma once

#include <atomic>
#include <mutex>
#include <utility>

#include "transport/wire/records.h"

namespace goldpipe::host {

/// The driver may add to it from threads of its own.
class DebugQueue {
public:
    void add(const wire::DebugMessage& message, std::string_view text) {
        const std::lock_guard lock(mutex_);
        if (size_ < kLimit) {
            reports_.push_back({message, std::string(text)});
            size_ += sizeof(wire::DebugReport) + text.size();
        }
        has_messages_ = true;
    }

    std::vector<wire::DebugReport> take() {
        const std::lock_guard lock(mutex_);
        has_messages_ = false;
        size_ = 0;
        return std::exchange(reports_, {});
    }

    [[nodiscard]] bool has_messages() const { return has_messages_; }

private:
    /// Past this many bytes new messages are dropped, as they are when GL's own log is full.
    static constexpr std::size_t kLimit = std::size_t{4} << 20;

    std::mutex mutex_;
    std::vector<wire::DebugReport> reports_;
    std::size_t size_ = 0;
    std::atomic<bool> has_messages_ = false;
};

}  // namespace goldpipe::host
