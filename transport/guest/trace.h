// The guest's part of what `--trace` shows. Events go to the renderer on a stream of their own.
#pragma once

#include "transport/wire/trace_event.h"

namespace goldpipe::guest::trace {

using Kind = wire::TraceEvent::Kind;

/// For --trace and for --stats.
extern const bool is_on;

/// The entry point that the thread is in, if it is one of GL's or EGL's. Kept only while tracing.
extern thread_local constinit const char* current_call;

/// From `start` until now.
void note(Kind kind, std::int64_t start, std::string_view name = {}) noexcept;

/// Closes its stream, until the next event.
void rest();

/// Notes its own life.
class Span {
public:
    explicit Span(Kind kind, std::string_view name = {})
        : kind_(kind), name_(name), start_(is_on ? wire::TraceEvent::now() : 0) {}
    Span(const Span&) = delete;
    Span& operator=(const Span&) = delete;
    ~Span() {
        if (is_on) note(kind_, start_, name_);
    }

private:
    const Kind kind_;
    const std::string_view name_;
    const std::int64_t start_;
};

}  // namespace goldpipe::guest::trace
