// The one shape of every egl* entry point.
#pragma once

#include "gralloc_goldfish/hardware/status.h"
#include "guest_encoder/egl/driver.h"
#include "guest_encoder/exports.h"
#include "transport/guest/trace.h"

namespace goldpipe::guest::egl {

/// The driver's lock. A call that is going to wait lets go of it first.
using Lock = std::unique_lock<std::mutex>;

/// The EGL error for an exception.
EGLint absorb(const std::exception& failure) noexcept;

/// Runs `work(lock)`, and sets the thread's error. Work that returns nothing returns EGL_TRUE, and
/// work that fails returns zero: EGL_FALSE, or no object.
template <typename Work>
auto enter(Work work, const char* name = __builtin_FUNCTION()) {
    using Returned = std::invoke_result_t<Work, Lock&>;
    using Result = std::conditional_t<std::is_void_v<Returned>, EGLBoolean, Returned>;
    try {
        last_error = EGL_SUCCESS;
        if (trace::is_on) trace::current_call = name;
        Lock lock(Driver::instance().mutex);
        if constexpr (std::is_void_v<Returned>) {
            work(lock);
            return Result{EGL_TRUE};
        } else {
            return work(lock);
        }
    } catch (const EglError& error) {
        last_error = error.code;
    } catch (const goldpipe::android::Status& status) {
        last_error = status.error == ENOMEM ? EGL_BAD_ALLOC : EGL_BAD_NATIVE_WINDOW;
    } catch (const std::exception& failure) {
        last_error = absorb(failure);
    }
    return Result{};
}

/// The same for `work(display)` or `work(display, lock)`, on a display that is initialized.
template <typename Work>
auto enter(EGLDisplay handle, Work work, const char* name = __builtin_FUNCTION()) {
    return enter(
        [&](Lock& lock) {
            Display& display = Driver::instance().find(handle);
            require(display.is_initialized(), EGL_NOT_INITIALIZED);
            if constexpr (std::is_invocable_v<Work, Display&>) {
                return work(display);
            } else {
                return work(display, lock);
            }
        },
        name);
}

/// Stores the result of a query.
template <typename T>
void answer(T* destination, std::type_identity_t<T> value) {
    require(destination != nullptr, EGL_BAD_PARAMETER);
    *destination = value;
}

}  // namespace goldpipe::guest::egl
