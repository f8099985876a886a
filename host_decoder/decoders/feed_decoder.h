// What a stream can become once it takes no more commands: a flow of frames, signals or input to
// the guest, the anchor of a buffer or a region, or the trunk from which its process gets further
// streams.
#pragma once

#include <functional>

#include "host_decoder/decoders/link.h"
#include "host_decoder/gl/call.h"
#include "host_decoder/state/guest.h"

namespace goldpipe::host {

/// Runs until its source ends, or throws PipeClosed. Only a trunk and that of signals keep the
/// process alive.
using Feed = std::function<void(Link&)>;

class FeedDecoder {
public:
    FeedDecoder(Call& call, std::shared_ptr<Process> process, std::uint32_t stream)
        : call_(call), process_(std::move(process)), stream_(stream) {}

    void hand_out_streams();
    void carry_streams();
    void stream_frames(wire::Handle handle);
    void stream_signals();
    void stream_input();
    void anchor_buffer(wire::BufferShape shape);
    void share_region(std::uint64_t size) { share(size, false); }
    void share_stage(std::uint64_t size) { share(size, true); }

    Feed opened;  ///< Empty until one of those has been called.

private:
    void require_trunk() const;
    void share(std::uint64_t size, bool is_stage);

    Call& call_;
    const std::shared_ptr<Process> process_;
    const std::uint32_t stream_;
};

/// Serves each stream that the guest opens in a multiplexed `port`, until that closes.
void carry_streams(const Descriptor& port, Guest& guest);

}  // namespace goldpipe::host
