// EGL sync objects. A fence lives on the host, a reusable sync wholly in the guest, and a native
// fence is a descriptor.
#include <fcntl.h>

#include <condition_variable>

#include "gralloc_goldfish/window/dma_buffer.h"
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl_calls/entry.h"
#include "guest_encoder/gl/calls.h"
#include "transport/pipe/virtio_gpu_pipe.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;
using goldpipe::guest::Stream;

namespace {

class Sync : public HostObject {
public:
    static constexpr EGLint kBadHandle = EGL_BAD_PARAMETER;

    explicit Sync(EGLenum sync_type) : type(sync_type) {
        if (type != EGL_SYNC_FENCE) return;
        Stream& stream = *ThreadState::get().stream();
        const Home made = new_home(stream.connection.shared_from_this());
        message::CreateFence(stream, handle());
        made_at_ = stream.mark(*made.timeline);
        settle(made);
    }

    /// A native fence: the program's, or with `fd` at -1 a new one.
    Sync(EGLenum sync_type, int fd)
        : type(sync_type),
          is_foreign(fd >= 0),
          native(is_foreign ? Fence(Descriptor(fd)) : ThreadState::get().stream()->fence_after()) {}

    /// Whether it was signalled within `timeout` nanoseconds.
    bool wait(EGLTime timeout) {
        if (is_signalled_ || is_lost()) return true;
        if (type == EGL_SYNC_NATIVE_FENCE_ANDROID) return native.wait(guest::timeout_of(timeout));
        return type == EGL_SYNC_FENCE ? wait_for_host(guest::timeout_of(timeout))
                                      : wait_for_signal(guest::timeout_of(timeout));
    }

    /// eglWaitSync.
    void hold(Stream& stream) {
        if (type == EGL_SYNC_NATIVE_FENCE_ANDROID) return stream.hold_until(native);
        if (type != EGL_SYNC_FENCE) {
            wait(EGL_FOREVER);  // The spec lets a server wait be a client wait.
        } else if (const auto [connection, timeline] = home();
                   connection.get() == &stream.connection) {
            stream.await(made_at_);
            message::ServerWaitFence(stream, handle());
            stream.mark(*timeline);
        }
    }

    void set_signalled(bool is_signalled) {
        const std::lock_guard lock(mutex_);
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
    bool wait_for_host(std::chrono::nanoseconds timeout) {
        // The host does not even have the fence while a native one holds its stream.
        if (!made_at_.holds.wait(timeout)) return is_signalled_;
        const auto stream = ThreadState::get().stream_for(*home().connection);
        stream->await(made_at_);
        const EGLint status = message::ClientWaitFence(*stream, handle(), timeout.count());
        require(status == EGL_CONDITION_SATISFIED || status == EGL_TIMEOUT_EXPIRED, status);
        if (status == EGL_CONDITION_SATISFIED) is_signalled_ = true;
        guest::Context* const context = guest::current_context;
        if (is_signalled_ && context != nullptr) context->note_wait();
        return is_signalled_;
    }

    bool wait_for_signal(std::chrono::nanoseconds timeout) {
        std::unique_lock lock(mutex_);
        // A signal counts even if it was taken back before this thread could run.
        const auto has_come = [this, before = signals_] {
            return is_signalled_ || signals_ != before;
        };
        return signalled_.wait_for(lock, timeout, has_come);
    }

    guest::Point made_at_;
    std::atomic<bool> is_signalled_ = false;
    std::mutex mutex_;  ///< Guards the count of a reusable sync's signals.
    std::uint64_t signals_ = 0;
    std::condition_variable signalled_;
};

/// For a call that may wait, and so must not keep the display.
std::shared_ptr<Sync> find_sync(EGLDisplay handle, EGLSync pointer) {
    return Driver::instance().find(handle)->find<Sync>(pointer);
}

void require_current_context(EGLDisplay display) {
    const auto& context = ThreadState::get().current().context;
    require(context && context->display == display, EGL_BAD_MATCH);
}

std::shared_ptr<Sync> create_native_fence(const Display& display, const Attributes& attributes) {
    require_current_context(display.handle);
    int fd = EGL_NO_NATIVE_FENCE_FD_ANDROID;
    for (const auto [name, value] : attributes) {
        require(name == EGL_SYNC_NATIVE_FENCE_FD_ANDROID, EGL_BAD_ATTRIBUTE);
        require(value == EGL_NO_NATIVE_FENCE_FD_ANDROID || ::fcntl(value, F_GETFD) >= 0,
                EGL_BAD_ATTRIBUTE);
        fd = value;
    }
    return std::make_shared<Sync>(EGL_SYNC_NATIVE_FENCE_ANDROID, fd);
}

/// A fence of ours is a socket, and a program that drives KMS gives its fences to the kernel. But
/// the device signals all of a guest's sync files in one order, so it can make one only afterwards.
Descriptor export_fence(EGLDisplay display, const Sync& sync) {
    const EGLenum platform = Driver::instance().platform_of(display);
    const bool may_drive_kms =
        platform == EGL_PLATFORM_GBM_KHR || platform == EGL_PLATFORM_DEVICE_EXT;
    const auto node = may_drive_kms && !sync.is_foreign ? android::gpu_device() : nullptr;
    if (!node) return Descriptor::copy_of(sync.native.fd());
    sync.native.wait();
    return virtio::make_signalled_sync_file(*node);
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
            if (type == EGL_SYNC_FENCE) require_current_context(handle);
            require(read_attributes(list).empty(), EGL_BAD_ATTRIBUTE);
            return display.add(std::make_shared<Sync>(type));
        },
        call);
}

template <typename Value>
EGLBoolean get_attribute(EGLDisplay handle, EGLSync pointer, EGLint name, Value* value,
                         const char* call = __builtin_FUNCTION()) {
    return enter(
        [&] {
            const std::shared_ptr<Sync> sync = find_sync(handle, pointer);
            if (name == EGL_SYNC_TYPE) return answer(value, sync->type);
            if (name == EGL_SYNC_STATUS)
                return answer(value, sync->wait(0) ? EGL_SIGNALED : EGL_UNSIGNALED);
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
    return enter([&]() -> EGLint {
        const std::shared_ptr<Sync> sync = find_sync(handle, pointer);
        if ((flags & EGL_SYNC_FLUSH_COMMANDS_BIT) != 0 && guest::current_context != nullptr) {
            guest::api::Flush(*guest::current_context);
        }
        return sync->wait(timeout) ? EGL_CONDITION_SATISFIED : EGL_TIMEOUT_EXPIRED;
    });
}

GOLDPIPE_EXPORT EGLint eglClientWaitSyncKHR(EGLDisplay handle, EGLSync sync, EGLint flags,
                                            EGLTime timeout) {
    return eglClientWaitSync(handle, sync, flags, timeout);
}

GOLDPIPE_EXPORT EGLBoolean eglWaitSync(EGLDisplay handle, EGLSync pointer, EGLint flags) {
    return enter([&] {
        const std::shared_ptr<Sync> sync = find_sync(handle, pointer);
        require_current_context(handle);
        require(flags == 0, EGL_BAD_PARAMETER);
        sync->hold(*ThreadState::get().stream());
    });
}

GOLDPIPE_EXPORT EGLint eglWaitSyncKHR(EGLDisplay handle, EGLSync sync, EGLint flags) {
    return static_cast<EGLint>(eglWaitSync(handle, sync, flags));
}

GOLDPIPE_EXPORT EGLint eglDupNativeFenceFDANDROID(EGLDisplay handle, EGLSync pointer) {
    EGLint fd = EGL_NO_NATIVE_FENCE_FD_ANDROID;
    enter([&] {
        const std::shared_ptr<Sync> sync = find_sync(handle, pointer);
        require(sync->type == EGL_SYNC_NATIVE_FENCE_ANDROID, EGL_BAD_PARAMETER);
        fd = export_fence(handle, *sync).release();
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
