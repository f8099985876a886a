// What EGL keeps for each thread: its stream, and what is current on it.
#pragma once

#include <memory>

#include "transport/guest/stream.h"

namespace goldpipe::guest::egl {

class EglContext;
class Surface;

struct Binding {
    std::shared_ptr<EglContext> context;
    std::shared_ptr<Surface> draw;
    std::shared_ptr<Surface> read;

    bool operator==(const Binding&) const = default;
};

class ThreadState {
public:
    /// It lasts until the thread exits. The main thread's outlasts the program's exit handlers.
    static ThreadState& get();

    /// Connects on first use, and again after the host has been lost. Throws NoHost.
    Stream& stream() { return *shared_stream(); }

    // The caller of these three holds the driver's lock.
    /// eglMakeCurrent, for objects that exist.
    void bind(Binding wanted);
    /// This works even after the host has gone.
    void unbind();
    /// eglReleaseThread.
    void release();

    /// Sends what the exiting thread has left unsent.
    static void flush_at_exit() noexcept;
    /// A forked child starts afresh. What the thread had is the parent's, and is left untouched.
    static void after_fork_in_child();

    [[nodiscard]] const Binding& current() const { return current_; }

private:
    const std::shared_ptr<Stream>& shared_stream();
    void adopt(Binding binding);

    std::shared_ptr<Stream> stream_;
    std::shared_ptr<Stream> bound_stream_;  ///< The current context's, even if that is lost.
    Binding current_;
};

/// Apart from ThreadState, so that a call can fail without allocating.
inline thread_local EGLint last_error = EGL_SUCCESS;

}  // namespace goldpipe::guest::egl
