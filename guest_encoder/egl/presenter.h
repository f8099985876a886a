// Brings a window's frames back from the host and shows them, so that a swap need not wait.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "guest_encoder/egl/window_system.h"
#include "transport/guest/stream.h"

namespace goldpipe::guest::egl {

/// It has a thread and a stream of its own.
class Presenter {
public:
    /// `window` must outlive it.
    Presenter(wire::Handle surface, NativeDrawable& window);
    Presenter(const Presenter&) = delete;
    Presenter& operator=(const Presenter&) = delete;
    /// Shows what is still on its way.
    ~Presenter();

    /// The host has been asked for one more frame.
    void expect_frame();
    /// Waits until no more than `count` frames are on their way. Throws PipeClosed.
    void wait_for_backlog(unsigned count);

private:
    void run();

    NativeDrawable& window_;
    const std::shared_ptr<Stream> stream_;

    std::mutex mutex_;
    std::condition_variable changed_;
    unsigned backlog_ = 0;
    bool is_stopping_ = false;
    std::optional<std::string> failure_;
    std::thread thread_;
};

}  // namespace goldpipe::guest::egl
