// A trace's events, from the guest and from the host, until the launcher takes them.
#pragma once

#include <mutex>
#include <utility>
#include <vector>

#include "transport/system/log.h"
#include "transport/wire/trace_event.h"

namespace goldpipe::host {

class EventLog {
public:
    using Kind = wire::TraceEvent::Kind;

    explicit EventLog(bool is_wanted) : is_on(is_wanted) {}

    void add(const wire::TraceEvent& event) {
        if (!is_on) return;
        const std::lock_guard lock(mutex_);
        if (events_.size() == kCapacity) return;
        events_.push_back(event);
        if (events_.size() == kCapacity) log_line("the trace has a gap: its events come too fast");
    }

    /// One of the host's, from `start` until now.
    void add(Kind kind, std::uint32_t stream, std::int64_t start) {
        if (is_on)
            add({.kind = kind, .thread = stream, .start = start, .end = wire::TraceEvent::now()});
    }

    std::vector<wire::TraceEvent> take() {
        const std::lock_guard lock(mutex_);
        return std::exchange(events_, {});
    }

    const bool is_on;

private:
    static constexpr std::size_t kCapacity = 1 << 19;

    std::mutex mutex_;
    std::vector<wire::TraceEvent> events_;
};

}  // namespace goldpipe::host
