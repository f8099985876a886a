#include "host_decoder/decoders/feed_decoder.h"

#include "host_decoder/gl/answers.h"
#include "transport/pipe/multiplexer.h"
#include "transport/pipe/socket.h"

namespace goldpipe::host {
namespace {

/// Answers each byte with a byte and a new stream's socket, or with the byte alone if there is
/// none.
[[noreturn]] void hand_out(const Descriptor& trunk, Guest& guest) {
    // Unread descriptors count against a limit that all of the user's processes share.
    const int smallest = 1;
    ::setsockopt(trunk.get(), SOL_SOCKET, SO_SNDBUF, &smallest, sizeof(smallest));
    for (std::byte wish{};;) {
        receive_all(trunk, {&wish, 1});
        std::array<Descriptor, 2> ends;
        try {
            ends = make_socket_pair();
            guest.adopt_stream(std::move(ends[0]), false);
        } catch (const std::system_error& error) {
            log_line(std::string("the renderer cannot make a stream: ") + error.what());
        }
        send_all(trunk, {&wish, 1}, ends[1]);
    }
}

/// This thread waits for the GPU, so that the one that draws need not.
void send_frames(FrameQueue& frames, const Display& display, Link& link) {
    Workbench bench(display);
    const ThreadRelease release;
    std::vector<std::uint32_t> pixels;
    while (std::optional<std::shared_ptr<Picture>> next = frames.next()) {
        std::shared_ptr<Picture> frame = std::move(*next);
        const Extent extent = frame ? frame->extent : Extent{};
        pixels.resize((Size(extent.width) * extent.height).value());
        if (frame) {
            const Pulse::Beat beat(link.tally.pulse);
            Job job(bench.enter());
            frame->read(job, pixels.data(), extent.width);
        }
        frame.reset();
        push::StreamFrames(link, extent, wire::Bytes(std::span(pixels)));
    }
}

}  // namespace

void carry_streams(const Descriptor& port, Guest& guest) {
    // Twice the limit, so that the first past it hear why they are refused.
    Multiplexer(
        port, [&](Descriptor stream) { guest.adopt_stream(std::move(stream), true); },
        2 * guest.quotas.streams.limit)
        .run();
}

void FeedDecoder::require_trunk() const {
    if (!process_->guest.adopt_stream) throw ProtocolError("there can be no further streams");
}

void FeedDecoder::hand_out_streams() {
    require_trunk();
    answer::HandOutStreams(call_);
    opened = [process = process_](Link& link) {
        if (!is_unix_socket(link.pipe.lifeline()))
            throw ProtocolError("HandOutStreams: only a Unix socket can pass others");
        hand_out(link.pipe.lifeline(), process->guest);
    };
}

void FeedDecoder::carry_streams() {
    require_trunk();
    answer::CarryStreams(call_);
    opened = [process = process_](Link& link) {
        host::carry_streams(link.pipe.lifeline(), process->guest);
    };
}

void FeedDecoder::stream_frames(wire::Handle handle) {
    const auto surface = process_->find<Surface>(handle);
    if (!surface) throw ProtocolError("there is no such surface");
    opened = [frames = surface->frames(), &display = process_->display](Link& link) {
        send_frames(*frames, display, link);
    };
}

/// It has to serve streams that open after all the others have closed.
void FeedDecoder::stream_signals() {
    opened = [process = process_](Link& link) {
        while (true) {
            for (const auto& [signal, fences, since, errands] :
                 process->signals->collect(link.pipe)) {
                for (const std::shared_ptr<Fence>& fence : fences) {
                    const Pulse::Beat beat(link.tally.pulse);
                    wait_on_cpu(process->display.get(), fence);
                }
                for (const Errand& errand : errands) errand.work();
                push::StreamSignals(link, signal);
                process->guest.events.add(EventLog::Kind::kFence, link.tally.number, since);
            }
        }
    };
}

void FeedDecoder::stream_input() {
    Guest& guest = process_->guest;
    opened = [&guest, listener = guest.screen.listen()](Link& link) {
        while (true) {
            for (const wire::InputEvent& event : listener->collect(link.pipe)) {
                // Before the guest hears of it, so that a capture has it before the frames.
                if (event.kind == wire::InputEvent::Kind::kDisplay && event.code == kByWindow)
                    guest.journal.add(0, wire::Record::kDisplay, guest.screen.mode());
                push::StreamInput(link, event, guest.screen.describe());
            }
        }
    };
}

void FeedDecoder::share(std::uint64_t size, bool is_stage) {
    const auto key = std::bit_cast<wire::RegionKey>(random_bytes<sizeof(wire::RegionKey)>());
    const auto file = std::make_shared<Descriptor>();
    std::shared_ptr<Region> region;
    try {
        region = process_->guest.regions.make(key, size, is_stage);
        if (region) {
            *file = create_shared_memory("goldpipe-region", region->bytes().size());
            region->share(0, region->bytes().size(), *file, 0);
        }
    } catch (const std::system_error& error) {
        log_line(std::string("the renderer cannot make a shared region: ") + error.what());
        region.reset();
    }
    (is_stage ? answer::ShareStage : answer::ShareRegion)(call_, region != nullptr, key);
    opened = [region, file](Link& link) {
        const Descriptor& socket = link.pipe.lifeline();
        if (!is_unix_socket(socket))
            throw ProtocolError("ShareRegion: only a Unix socket can pass one");
        // The guest asks once it has read the reply, which must not swallow the descriptor.
        for (std::byte wish{};;) {
            receive_all(socket, {&wish, 1});
            send_all(socket, {&wish, 1}, std::exchange(*file, {}));
        }
    };
}

void FeedDecoder::anchor_buffer(wire::BufferShape shape) {
    Guest& guest = process_->guest;
    const auto anchor = std::make_shared<BufferStore::Anchor>(guest.buffers, shape);
    guest.journal.add(stream_, wire::Record::kAnchor, anchor->key, shape);
    answer::AnchorBuffer(call_, anchor->key);
    opened = [anchor](Link& link) {
        // Any holder of the handle can write here, and must not be able to end the buffer so.
        while (true) link.reader.skip(Pipe::kMaxWindow);
    };
}

}  // namespace goldpipe::host
