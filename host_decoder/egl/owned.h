// Ownership of the driver's EGL objects.
#pragma once

#include <utility>

#include "host_decoder/egl/display.h"
#include "host_decoder/limits/quota.h"

namespace goldpipe::host {

template <EGLBoolean (*Destroy)(EGLDisplay, void*)>
class Owned {
public:
    /// Takes the result of an eglCreate* call. Throws EglError if that failed.
    Owned(EGLDisplay display, void* created) : display_(display), object_(checked(created)) {}
    Owned(const Display& display, void* created) : Owned(display.get(), created) {}
    Owned(Owned&& other) noexcept
        : display_(other.display_), object_(std::exchange(other.object_, nullptr)) {}
    Owned& operator=(Owned&& other) noexcept {
        std::swap(object_, other.object_);
        return *this;
    }
    ~Owned() {
        if (object_ != nullptr) Destroy(display_, object_);
    }

    [[nodiscard]] void* get() const { return object_; }

private:
    EGLDisplay display_;
    void* object_;
};

/// Throws EglError if there is no room.
inline Charge charge_or_fail(Quota& quota, std::uint64_t amount) {
    Charge charge(quota);
    if (!charge.try_grow(amount)) throw EglError{EGL_BAD_ALLOC};
    return charge;
}

/// For either API. Throws EglError.
inline EGLContext create_context(const Display& display, EGLenum api, EGLConfig config,
                                 EGLContext shared_with, const EGLint* attributes) {
    checked(eglBindAPI(api));
    EGLContext context = eglCreateContext(display.get(), config, shared_with, attributes);
    const EGLint error = eglGetError();
    eglBindAPI(EGL_OPENGL_ES_API);
    if (context == EGL_NO_CONTEXT) throw EglError{error};
    return context;
}

/// Leaves no context current on this thread, when it ends.
struct ThreadRelease {
    ThreadRelease() = default;
    ThreadRelease(const ThreadRelease&) = delete;
    ThreadRelease& operator=(const ThreadRelease&) = delete;
    ~ThreadRelease() { eglReleaseThread(); }
};

using OwnedContext = Owned<eglDestroyContext>;
using Pbuffer = Owned<eglDestroySurface>;
using Image = Owned<eglDestroyImage>;
using Fence = Owned<eglDestroySync>;

}  // namespace goldpipe::host
