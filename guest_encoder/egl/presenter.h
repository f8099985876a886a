// Brings a window's frames back from the host and shows them, so that a swap need not wait.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "guest_encoder/egl/window_system.h"
#include "transport/guest/connection.h"

namespace goldpipe::guest::egl {

/// It has a thread and a stream of its own.
class Presenter {
public:
    /// `window` must outlive it.
    Presenter(Connection& connection, wire::Handle surface, NativeDrawable& window);
    Presenter(const Presenter&) = delete;
    Presenter& operator=(const Presenter&) = delete;
    ~Presenter();

    /// The host has been asked for one more frame.
    void expect_frame();
    /// Waits until no more than `count` frames are on their way. Throws PipeClosed.
    void wait_for_backlog(unsigned count);
    /// Gives those frames a short time, and then shows no more.
    void finish_and_stop();

private:
    void run();

    NativeDrawable& window_;
    const std::shared_ptr<Stream> stream_;

    std::mutex mutex_;  ///< Guards all that follows. The thread never waits under it.
    std::condition_variable changed_;
    unsigned backlog_ = 0;
    bool is_stopping_ = false;
    std::optional<std::string> failure_;
    std::thread thread_;
};

}  // namespace goldpipe::guest::egl
