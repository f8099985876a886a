// All of this process's connections to the renderer.
#pragma once

#include <mutex>
#include <vector>

#include "transport/guest/stream.h"

namespace goldpipe::guest {

/// Ends the epoch, and logs that once.
void report_lost_host(const std::exception& cause) noexcept;

/// The host frees a process's objects when its last stream closes. So a stream that a thread has
/// finished with is kept here, which also spares the next thread a handshake.
class StreamPool {
public:
    /// Never destroyed: programs call GL from their exit handlers.
    static StreamPool& instance();

    /// An idle stream, or else a new one.
    std::shared_ptr<Stream> take();
    /// `stream` has no current context.
    void give_back(std::shared_ptr<Stream> stream) noexcept;
    /// A stream that will not come back. Throws NoHost.
    std::shared_ptr<Stream> connect(Use use = Use::kCommands);

    /// Ends the epoch if any of its streams has been closed. New streams then start another.
    void notice_loss();

private:
    struct Open {
        std::weak_ptr<Stream> stream;
        Use use;
    };

    StreamPool();
    bool end_epoch_if_lost();
    /// To the host, the child is a process of its own.
    void after_fork_in_child();

    std::mutex mutex_;
    std::shared_ptr<Epoch> epoch_;
    std::vector<Open> open_;
    std::vector<std::shared_ptr<Stream>> idle_;
    /// The parent's. Their shared memory is not mapped here, so they must never be destroyed.
    std::vector<std::shared_ptr<Stream>> inherited_;
};

}  // namespace goldpipe::guest
