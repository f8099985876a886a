// The host's end of one stream, and the count of what crosses it.
#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <optional>

#include "host_decoder/public/renderer_process.h"
#include "host_decoder/threads/pulse.h"
#include "transport/wire/reader.h"
#include "transport/wire/trace_event.h"
#include "transport/wire/writer.h"

namespace goldpipe::host {

/// One stream's counters. Its own thread writes them, and any other may read.
class Tally {
public:
    /// The process that a stream is of. Only its stream of trace events knows the id and the name.
    struct Owner {
        wire::ProcessKey key;
        wire::TraceEvent naming;
    };

    void publish(const Counters& counters, std::uint64_t gl_calls) {
        gl_calls_.store(gl_calls, std::memory_order_relaxed);
        for (std::size_t i = 0; i < kFields.size(); ++i) {
            values_[i].store(counters.*kFields[i], std::memory_order_relaxed);
        }
    }

    void add_to(Counters& total) const {
        for (std::size_t i = 0; i < kFields.size(); ++i) {
            total.*kFields[i] += values_[i].load(std::memory_order_relaxed);
        }
    }

    [[nodiscard]] std::uint64_t gl_calls() const { return gl_calls_; }

    void set_owner(const Owner& owner) {
        const std::lock_guard lock(mutex_);
        owner_ = owner;
    }
    [[nodiscard]] std::optional<Owner> owner() const {
        const std::lock_guard lock(mutex_);
        return owner_;
    }

    std::uint32_t number = 0;  ///< Of the stream, from 1.
    Pulse pulse;

private:
    static constexpr std::array kFields{&Counters::calls,
                                        &Counters::round_trips,
                                        &Counters::bytes_to_host,
                                        &Counters::bytes_to_guest,
                                        &Counters::frames,
                                        &Counters::compositions,
                                        &Counters::programs_from_cache};

    std::array<std::atomic<std::uint64_t>, kFields.size()> values_{};
    std::atomic<std::uint64_t> gl_calls_ = 0;
    mutable std::mutex mutex_;  ///< Guards the owner.
    std::optional<Owner> owner_;
};

struct Link {
    Link(Pipe& stream_pipe, Tally& stream_tally)
        : tally(stream_tally), pipe(stream_pipe, tally.pulse) {}

    void publish_counters() {
        if (!is_counted) return;
        counters.bytes_to_host = reader.bytes_received() + staged_to_host;
        counters.bytes_to_guest = writer.bytes_sent() + staged_to_guest;
        tally.publish(counters, counters.calls - calls_outside_gl);
    }

    /// Sends a message that the guest is not waiting for as a reply.
    void push(const auto&... fields) {
        writer.message(0, fields...);
        writer.flush();
        publish_counters();
    }

    Tally& tally;
    RestingPipe pipe;
    wire::Reader reader{pipe};
    wire::Writer writer{pipe};
    Counters counters;
    std::uint64_t calls_outside_gl = 0;
    std::uint64_t staged_to_host = 0;  ///< These two count the bytes that went round the pipe.
    std::uint64_t staged_to_guest = 0;
    bool is_counted = true;  ///< That of a trace is not.
};

}  // namespace goldpipe::host
