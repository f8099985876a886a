// Serves one guest thread: reads its commands, and hands each to its decoder.
#pragma once

#include <atomic>

#include "host_decoder/egl/process.h"
#include "host_decoder/public/renderer_process.h"

namespace goldpipe::host {

/// One stream's counters. Its own thread writes them, and any other may read.
class Tally {
public:
    void publish(const Counters& counters);
    void add_to(Counters& total) const;

private:
    static constexpr std::array kFields{&Counters::calls, &Counters::round_trips,
                                        &Counters::bytes_to_host, &Counters::bytes_to_guest,
                                        &Counters::frames};

    std::array<std::atomic<std::uint64_t>, kFields.size()> values_{};
};

/// Returns when the guest leaves. Throws ProtocolError, naming the message and its fault.
void serve_stream(Pipe& pipe, std::shared_ptr<Process> process, Tally& tally);

}  // namespace goldpipe::host
