// One stream for all the threads of a library whose calls are few and must keep their order.
#pragma once

#include "transport/guest/per_process.h"
#include "transport/guest/stream_pool.h"

namespace goldpipe::guest {

/// Has the stream to itself while it lives. Throws NoHost.
class SharedStream {
public:
    SharedStream() : shared_(per_process<Shared>()), lock_(shared_.mutex) {
        StreamPool::instance().notice_loss();
        if (!shared_.stream || shared_.stream->is_lost())
            shared_.stream = StreamPool::instance().connect();
    }

    Stream& operator*() const { return *shared_.stream; }
    Stream* operator->() const { return shared_.stream.get(); }

private:
    struct Shared {
        std::mutex mutex;
        std::shared_ptr<Stream> stream;
    };

    Shared& shared_;
    std::lock_guard<std::mutex> lock_;
};

}  // namespace goldpipe::guest
