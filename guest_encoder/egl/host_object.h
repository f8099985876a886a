// An EGL object, and its counterpart on the host.
#pragma once

#include "guest_encoder/egl/error.h"
#include "guest_encoder/egl/thread_state.h"
#include "transport/guest/stream_pool.h"

namespace goldpipe::guest::egl {

/// For a reply that holds an EGL error.
inline void expect_success(Reply reply) {
    const auto code = reply.read<EGLint>();
    require(code == EGL_SUCCESS, code);
}

/// A display's table and each thread that has the object current share it. So eglDestroy* only
/// takes the handle away, and the object goes when it is no longer current (EGL 1.5,
/// section 3.7.2).
class HostObject {
public:
    HostObject();
    HostObject(const HostObject&) = delete;
    HostObject& operator=(const HostObject&) = delete;
    virtual ~HostObject();

    [[nodiscard]] wire::Handle handle() const { return handle_; }
    /// The program's name for it.
    [[nodiscard]] void* pointer() const {
        return reinterpret_cast<void*>(static_cast<std::uintptr_t>(handle_));
    }

    /// Whether the renderer that held its counterpart has gone.
    [[nodiscard]] bool is_lost() const { return epoch_ && epoch_->is_over; }

    /// The handle has been taken away, by eglDestroy* or by eglTerminate.
    virtual void destroyed() {}

protected:
    /// Sends the handle and `fields`, and waits to hear that the host has made its object.
    template <typename... Fields>
    void create(Op op, const Fields&... fields) {
        StreamPool::instance().notice_loss();
        Stream& stream = ThreadState::get().stream();
        stream.await_marks();
        expect_success(stream.request(op, handle_, fields...));
        epoch_ = stream.epoch;
    }

    /// The same for an object that cannot fail to be made.
    void create_without_waiting(Op op);

private:
    const wire::Handle handle_;
    std::shared_ptr<const Epoch> epoch_;  ///< Null unless it has been made on the host.
};

}  // namespace goldpipe::guest::egl
