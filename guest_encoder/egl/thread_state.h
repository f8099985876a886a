// What EGL keeps for each thread: what is current on it, and the stream that goes with that.
#pragma once

#include <memory>

#include "transport/guest/connection.h"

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
    /// It outlasts the program's own destructors of thread-specific data, and the main thread's
    /// outlasts the program's exit handlers.
    static ThreadState& get();

    /// For a message that has to wait for the `inevitable`. It is the current context's stream,
    /// unless that would make either wait for a fence which it has nothing to do with.
    std::shared_ptr<Stream> stream_for(Connection& connection, const Holds& inevitable = {});
    /// The current context's, even if that is lost. Null if there is none.
    [[nodiscard]] const std::shared_ptr<Stream>& stream() const { return stream_; }
    [[nodiscard]] const Binding& current() const { return current_; }

    /// eglMakeCurrent, for objects that exist.
    void bind(const Binding& wanted);
    /// This works even after the host has gone.
    void unbind();
    /// eglReleaseThread.
    void release();

    /// Sends what the exiting thread has left unsent.
    static void flush_at_exit() noexcept;
    /// A forked child starts afresh. The result is the parent's, and must never be destroyed.
    static std::shared_ptr<void> after_fork_in_child();

private:
    static void end_thread(void* state);
    static pthread_key_t exit_key();

    /// Returns the stream on which it is then current.
    std::shared_ptr<Stream> switch_on_host(const Binding& wanted);
    /// Lets other threads have those of its objects that are not current here.
    void give_up(const Binding& binding) const;
    void adopt(Binding binding, std::shared_ptr<Stream> stream);

    std::shared_ptr<Stream> stream_;
    Binding current_;
    int rounds_of_destructors_ = 0;
};

/// Apart from ThreadState, so that a call can fail without allocating.
inline thread_local EGLint last_error = EGL_SUCCESS;
inline thread_local EGLenum bound_api = EGL_OPENGL_ES_API;

}  // namespace goldpipe::guest::egl
