// The host's end of one stream, and the count of what crosses it.
#pragma once

#include <array>
#include <atomic>

#include "host_decoder/public/renderer_process.h"
#include "host_decoder/threads/pulse.h"
#include "transport/wire/reader.h"
#include "transport/wire/writer.h"

namespace goldpipe::host {

/// One stream's counters. Its own thread writes them, and any other may read.
class Tally {
public:
    void publish(const Counters& counters) {
        for (std::size_t i = 0; i < kFields.size(); ++i) {
            values_[i].store(counters.*kFields[i], std::memory_order_relaxed);
        }
    }

    void add_to(Counters& total) const {
        for (std::size_t i = 0; i < kFields.size(); ++i) {
            total.*kFields[i] += values_[i].load(std::memory_order_relaxed);
        }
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
};

struct Link {
    Link(Pipe& stream_pipe, Tally& stream_tally)
        : tally(stream_tally), pipe(stream_pipe, tally.pulse) {}

    void publish_counters() {
        if (!is_counted) return;
        counters.bytes_to_host = reader.bytes_received();
        counters.bytes_to_guest = writer.bytes_sent();
        tally.publish(counters);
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
    bool is_counted = true;  ///< That of a trace is not.
};

}  // namespace goldpipe::host
