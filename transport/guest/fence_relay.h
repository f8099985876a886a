// Ties fences, which are the guest's descriptors, to points in its streams. No caller waits: the
// relay's two threads do, each of which starts when it is first needed.
#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <thread>

#include "transport/client/channel.h"
#include "transport/guest/fence.h"

namespace goldpipe::guest {

/// Any thread may call anything.
class FenceRelay {
public:
    /// The failure of a line that it gives must end the waits on all the others.
    using OpenLine = std::function<client::Line()>;

    explicit FenceRelay(OpenLine open_line) : open_line_(std::move(open_line)) {}
    FenceRelay(const FenceRelay&) = delete;
    FenceRelay& operator=(const FenceRelay&) = delete;
    ~FenceRelay() { stop(); }

    /// Makes `fence`, which signals when the host reports the result, or has gone.
    wire::Signal add_signal(Fence& fence);
    /// The host is told to open the result when `fence` has signalled. It is kept until then.
    wire::Gate add_gate(std::shared_ptr<const Fence> fence);

    /// Ends the threads and closes their lines, unless they still have work after a short wait.
    void rest();

private:
    struct Helper {
        std::optional<client::Channel> channel;
        std::thread thread;
    };

    void start(Helper& helper, void (FenceRelay::*work)());
    void stop();
    void relay_signals();
    void relay_gates();

    const OpenLine open_line_;
    std::mutex starting_;  ///< Guards the helpers and the bell. Their threads never take it.
    Helper signals_;
    Helper gates_;
    Descriptor bell_;  ///< It wakes the thread of the gates.

    std::mutex mutex_;  ///< Guards all that follows. Nothing waits for the host under it.
    std::condition_variable emptied_;
    std::map<wire::Signal, FenceTrigger> triggers_;
    std::map<wire::Gate, std::shared_ptr<const Fence>> closed_;
    std::uint64_t last_number_ = 0;
    bool has_ended_ = false;
};

}  // namespace goldpipe::guest
