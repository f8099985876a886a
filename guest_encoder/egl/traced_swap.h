// Marks the frames in a trace.
#pragma once

#include <optional>

#include "transport/guest/trace.h"

namespace goldpipe::guest::egl {

/// Notes a swap, and the frame before it.
class TracedSwap {
public:
    TracedSwap() {
        if (last_end != 0) trace::note(trace::Kind::kEncode, last_end);
        span_.emplace(trace::Kind::kSwap);
    }
    TracedSwap(const TracedSwap&) = delete;
    TracedSwap& operator=(const TracedSwap&) = delete;
    ~TracedSwap() {
        span_.reset();
        if (trace::is_on) last_end = wire::TraceEvent::now();
    }

private:
    static inline thread_local std::int64_t last_end = 0;
    std::optional<trace::Span> span_;
};

}  // namespace goldpipe::guest::egl
