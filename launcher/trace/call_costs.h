// How long a guest has waited for the host, by the call that made it wait.
#pragma once

#include <algorithm>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "transport/wire/trace_event.h"

namespace goldpipe::launcher {

class CallCosts {
public:
    struct Cost {
        std::uint64_t round_trips = 0;
        double nanoseconds = 0;
    };
    using Entry = std::pair<std::string, Cost>;

    void add(std::span<const wire::TraceEvent> events) {
        for (const wire::TraceEvent& event : events) {
            if (event.kind != wire::TraceEvent::Kind::kRoundTrip) continue;
            const std::string call(wire::text_of(event.name));
            if (costs_.size() == kMostNames && !costs_.contains(call)) continue;
            Cost& cost = costs_[call];
            ++cost.round_trips;
            cost.nanoseconds += event.duration();
        }
    }

    /// The longest wait first.
    [[nodiscard]] std::vector<Entry> costliest() const {
        std::vector<Entry> entries(costs_.begin(), costs_.end());
        std::ranges::sort(entries, std::greater(),
                          [](auto& each) { return each.second.nanoseconds; });
        entries.resize(std::min(entries.size(), kListed));
        return entries;
    }

private:
    static constexpr std::size_t kListed = 20;
    /// More than GL and EGL have. A guest can make names up.
    static constexpr std::size_t kMostNames = 4096;

    std::map<std::string, Cost> costs_;
};

}  // namespace goldpipe::launcher
