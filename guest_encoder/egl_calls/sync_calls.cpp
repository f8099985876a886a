// EGL sync objects. A fence lives on the host, a reusable sync wholly in the guest, and a native
// fence is a descriptor.
#include <fcntl.h>

#include <condition_variable>

#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl_calls/entry.h"
#include "guest_encoder/gl/calls.h"
#include "transport/guest/fence_relay.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;
using goldpipe::guest::Stream;

namespace {

/// The driver's lock guards it, and the waits let go of that.
class Sync : public HostObject {
public:
    static constexpr EGLint kBadHandle = EGL_BAD_PARAMETER;

    explicit Sync(EGLenum sync_type) : type(sync_type) {
        if (type == EGL_SYNC_FENCE) create_without_waiting(Op::kCreateFence);
    }

    /// A native fence: the program's, or with `fd` at -1 a new one.
    Sync(EGLenum sync_type, int fd)
        : type(sync_type),
          is_foreign(fd >= 0),
          native(is_foreign ? Fence(Descriptor(fd))
                            : guest::fence_after(ThreadState::get().stream())) {}

    /// Whether it was signalled within `timeout` nanoseconds.
    bool wait(Lock& lock, EGLTime timeout) {
        if (is_signalled_ || is_lost()) return true;
        if (type == EGL_SYNC_NATIVE_FENCE_ANDROID) return wait_for_descriptor(lock, timeout);
        return type == EGL_SYNC_FENCE ? wait_for_host(lock, timeout)
                                      : wait_for_signal(lock, timeout);
    }

    void set_signalled(bool is_signalled) {
        is_signalled_ = is_signalled;
        if (!is_signalled) return;
        ++signals_;
        signalled_.notify_all();
    }

    /// Its waiters wake as if it had been signalled.
    void destroyed() override { set_signalled(true); }

    const EGLenum type;
    const bool is_foreign = false;
    const Fence native;

private:
    static std::chrono::nanoseconds duration(EGLTime timeout) {
        constexpr EGLTime kLongest = EGLTime{1} << 62;  // The clock would overflow past it.
        return std::chrono::nanoseconds(std::min(timeout, kLongest));
    }

    bool wait_for_descriptor(Lock& lock, EGLTime timeout) const {
        lock.unlock();
        const bool has_signalled = native.wait(duration(timeout));
        lock.lock();
        return has_signalled;
    }

    bool wait_for_host(Lock& lock, EGLTime timeout) {
        Stream& stream = ThreadState::get().stream();
        lock.unlock();
        stream.await_marks();
        const auto status =
            stream.request(Op::kClientWaitFence, handle(), std::uint64_t{timeout}).read<EGLint>();
        lock.lock();
        require(status == EGL_CONDITION_SATISFIED || status == EGL_TIMEOUT_EXPIRED, status);
        if (status == EGL_CONDITION_SATISFIED) is_signalled_ = true;
        return is_signalled_;
    }

    bool wait_for_signal(Lock& lock, EGLTime timeout) {
        // A signal counts even if it was taken back before this thread could run.
        const auto has_come = [this, before = signals_] { return signals_ != before; };
        return signalled_.wait_for(lock, duration(timeout), has_come);
    }

    bool is_signalled_ = false;
    std::uint64_t signals_ = 0;
    std::condition_variable signalled_;
};

void require_current_context(const Display& display) {
    const auto& context = ThreadState::get().current().context;
    require(context && &context->display == &display, EGL_BAD_MATCH);
}

std::shared_ptr<Sync> create_native_fence(const Display& display, const Attributes& attributes) {
    require_current_context(display);
    int fd = EGL_NO_NATIVE_FENCE_FD_ANDROID;
    for (const auto [name, value] : attributes) {
        require(name == EGL_SYNC_NATIVE_FENCE_FD_ANDROID, EGL_BAD_ATTRIBUTE);
        require(value == EGL_NO_NATIVE_FENCE_FD_ANDROID || ::fcntl(value, F_GETFD) >= 0,
                EGL_BAD_ATTRIBUTE);
        fd = value;
    }
    return std::make_shared<Sync>(EGL_SYNC_NATIVE_FENCE_ANDROID, fd);
}

/// EGL 1.5 and the extension disagree on the error for an unknown type.
template <typename Value>
EGLSync create_sync(EGLDisplay handle, EGLenum type, const Value* list, EGLint bad_type,
                    const char* call = __builtin_FUNCTION()) {
    return enter(
        handle,
        [&](Display& display) {
            if (type == EGL_SYNC_NATIVE_FENCE_ANDROID)
                return display.add(create_native_fence(display, read_attributes(list)));
            require(type == EGL_SYNC_FENCE || type == EGL_SYNC_REUSABLE_KHR, bad_type);
            if (type == EGL_SYNC_FENCE) require_current_context(display);
            require(read_attributes(list).empty(), EGL_BAD_ATTRIBUTE);
            return display.add(std::make_shared<Sync>(type));
        },
        call);
}

template <typename Value>
EGLBoolean get_attribute(EGLDisplay handle, EGLSync pointer, EGLint name, Value* value,
                         const char* call = __builtin_FUNCTION()) {
    return enter(
        handle,
        [&](Display& display, Lock& lock) {
            const std::shared_ptr<Sync> sync = display.find<Sync>(pointer);
            if (name == EGL_SYNC_TYPE) return answer(value, sync->type);
            if (name == EGL_SYNC_STATUS)
                return answer(value, sync->wait(lock, 0) ? EGL_SIGNALED : EGL_UNSIGNALED);
            require(name == EGL_SYNC_CONDITION && sync->type != EGL_SYNC_REUSABLE_KHR,
                    EGL_BAD_ATTRIBUTE);
            answer(value, sync->is_foreign ? EGL_SYNC_NATIVE_FENCE_SIGNALED_ANDROID
                                           : EGL_SYNC_PRIOR_COMMANDS_COMPLETE);
        },
        call);
}

}  // namespace

GOLDPIPE_EXPORT EGLSync eglCreateSync(EGLDisplay handle, EGLenum type, const EGLAttrib* list) {
    return create_sync(handle, type, list, EGL_BAD_PARAMETER);
}

GOLDPIPE_EXPORT EGLSync eglCreateSyncKHR(EGLDisplay handle, EGLenum type, const EGLint* list) {
    return create_sync(handle, type, list, EGL_BAD_ATTRIBUTE);
}

GOLDPIPE_EXPORT EGLBoolean eglDestroySync(EGLDisplay handle, EGLSync sync) {
    return enter(handle, [&](Display& display) { display.destroy<Sync>(sync); });
}

GOLDPIPE_EXPORT EGLBoolean eglDestroySyncKHR(EGLDisplay handle, EGLSync sync) {
    return eglDestroySync(handle, sync);
}

GOLDPIPE_EXPORT EGLBoolean eglGetSyncAttrib(EGLDisplay handle, EGLSync sync, EGLint name,
                                            EGLAttrib* value) {
    return get_attribute(handle, sync, name, value);
}

GOLDPIPE_EXPORT EGLBoolean eglGetSyncAttribKHR(EGLDisplay handle, EGLSync sync, EGLint name,
                                               EGLint* value) {
    return get_attribute(handle, sync, name, value);
}

GOLDPIPE_EXPORT EGLint eglClientWaitSync(EGLDisplay handle, EGLSync pointer, EGLint flags,
                                         EGLTime timeout) {
    return enter(handle, [&](Display& display, Lock& lock) -> EGLint {
        const std::shared_ptr<Sync> sync = display.find<Sync>(pointer);
        if ((flags & EGL_SYNC_FLUSH_COMMANDS_BIT) != 0 && guest::current_context != nullptr) {
            guest::api::Flush(*guest::current_context);
        }
        return sync->wait(lock, timeout) ? EGL_CONDITION_SATISFIED : EGL_TIMEOUT_EXPIRED;
    });
}

GOLDPIPE_EXPORT EGLint eglClientWaitSyncKHR(EGLDisplay handle, EGLSync sync, EGLint flags,
                                            EGLTime timeout) {
    return eglClientWaitSync(handle, sync, flags, timeout);
}

GOLDPIPE_EXPORT EGLBoolean eglWaitSync(EGLDisplay handle, EGLSync pointer, EGLint flags) {
    return enter(handle, [&](Display& display, Lock& lock) {
        const std::shared_ptr<Sync> sync = display.find<Sync>(pointer);
        require_current_context(display);
        require(flags == 0, EGL_BAD_PARAMETER);
        if (sync->type == EGL_SYNC_NATIVE_FENCE_ANDROID)
            return guest::hold_until(ThreadState::get().stream(), sync->native);
        if (sync->type != EGL_SYNC_FENCE) {
            sync->wait(lock, EGL_FOREVER);  // The spec lets a server wait be a client wait.
            return;
        }
        Stream& stream = ThreadState::get().stream();
        stream.await_marks();
        stream.send(Op::kServerWaitFence, sync->handle());
        stream.mark();
    });
}

GOLDPIPE_EXPORT EGLint eglWaitSyncKHR(EGLDisplay handle, EGLSync sync, EGLint flags) {
    return static_cast<EGLint>(eglWaitSync(handle, sync, flags));
}

GOLDPIPE_EXPORT EGLint eglDupNativeFenceFDANDROID(EGLDisplay handle, EGLSync pointer) {
    EGLint fd = EGL_NO_NATIVE_FENCE_FD_ANDROID;
    enter(handle, [&](Display& display) {
        const std::shared_ptr<Sync> sync = display.find<Sync>(pointer);
        require(sync->type == EGL_SYNC_NATIVE_FENCE_ANDROID, EGL_BAD_PARAMETER);
        fd = ::fcntl(sync->native.fd(), F_DUPFD_CLOEXEC, 0);
        require(fd >= 0, EGL_BAD_ALLOC);
    });
    return fd;
}

GOLDPIPE_EXPORT EGLBoolean eglSignalSyncKHR(EGLDisplay handle, EGLSync pointer, EGLenum mode) {
    return enter(handle, [&](Display& display) {
        const std::shared_ptr<Sync> sync = display.find<Sync>(pointer);
        require(sync->type == EGL_SYNC_REUSABLE_KHR, EGL_BAD_MATCH);
        require(mode == EGL_SIGNALED || mode == EGL_UNSIGNALED, EGL_BAD_ATTRIBUTE);
        sync->set_signalled(mode == EGL_SIGNALED);
    });
}
