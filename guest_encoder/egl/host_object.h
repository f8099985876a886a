// An EGL object, and its counterpart on the host.
#pragma once

#include "guest_encoder/egl/error.h"
#include "guest_encoder/egl/thread_state.h"
#include "guest_encoder/gl/flavour.h"

namespace goldpipe::guest::egl {

/// The driver's. Throws NoHost.
inline std::shared_ptr<Connection> connect() {
    return Connection::current(drivers_route());
}

/// For an EGL error that the host has sent.
inline void expect_success(EGLint code) {
    require(code == EGL_SUCCESS, code);
}

/// A display's table and each thread that has the object current share it. So eglDestroy* only
/// takes the handle away, and the object goes when it is no longer current (EGL 1.5,
/// section 3.7.2).
class HostObject {
public:
    /// Where the counterpart is. Each use of it that the guest does not wait for is marked on the
    /// timeline, so that it is destroyed after the last.
    struct Home {
        std::shared_ptr<Connection> connection;
        std::shared_ptr<Timeline> timeline;
    };

    HostObject();
    HostObject(const HostObject&) = delete;
    HostObject& operator=(const HostObject&) = delete;
    virtual ~HostObject();

    [[nodiscard]] wire::Handle handle() const { return handle_; }
    /// The program's name for it.
    [[nodiscard]] void* pointer() const {
        return reinterpret_cast<void*>(static_cast<std::uintptr_t>(handle_));
    }
    /// Empty unless it has been made on the host.
    [[nodiscard]] Home home() const;
    /// Whether the renderer that held its counterpart has gone.
    [[nodiscard]] bool is_lost() const;

    /// The handle has been taken away, by eglDestroy* or by eglTerminate.
    virtual void destroyed() {}

    std::atomic<EGLLabelKHR> label = nullptr;

protected:
    /// Makes the counterpart, by a message that `send(stream)` sends and returns the EGL error of.
    /// It waits for nothing else, unless it has to come `after` a timeline.
    template <typename Send>
    void create(Home home, Send send, const Timeline* after = nullptr) {
        const auto stream = ThreadState::get().stream_for(
            *home.connection, after != nullptr ? after->holds() : Holds());
        if (after != nullptr) stream->await(*after);
        expect_success(send(*stream));
        settle(std::move(home));
    }
    /// The same for an object with a timeline of its own.
    template <typename Send>
    void create(Send send) {
        create(new_home(connect()), send);
    }

    static Home new_home(std::shared_ptr<Connection> connection);
    /// For a counterpart that has been made in some other way.
    void settle(Home home);

private:
    const wire::Handle handle_;
    mutable std::mutex mutex_;  ///< Guards the home, which a surface changes when it recovers.
    Home home_;
};

}  // namespace goldpipe::guest::egl
