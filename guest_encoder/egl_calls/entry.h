// The one shape of every egl* entry point.
#pragma once

#include "guest_encoder/egl/driver.h"
#include "guest_encoder/exports.h"
#include "transport/guest/fault.h"
#include "transport/guest/trace.h"

namespace goldpipe::guest::egl {

/// Runs `work()`, and sets the thread's error. Work that returns nothing returns EGL_TRUE, and
/// work that fails returns zero: EGL_FALSE, or no object.
template <typename Work>
auto enter(Work work, const char* name = __builtin_FUNCTION()) {
    using Returned = std::invoke_result_t<Work>;
    using Result = std::conditional_t<std::is_void_v<Returned>, EGLBoolean, Returned>;
    const Uncancellable uncancellable;
    try {
        last_error = EGL_SUCCESS;
        debug::subject = {};
        if (trace::is_on) trace::current_call = name;
        if constexpr (std::is_void_v<Returned>) {
            work();
            return Result{EGL_TRUE};
        } else {
            return work();
        }
    } catch (const std::exception& failure) {
        const EGLint error = absorb(failure).egl;
        debug::report(error, name, failure.what());
        last_error = error;
    }
    return Result{};
}

/// The same for `work(display)`, on a display that is initialized. Its window system lasts until
/// that returns, so work that may wait for long finds its objects by itself.
template <typename Work>
auto enter(EGLDisplay handle, Work work, const char* name = __builtin_FUNCTION()) {
    return enter([&] { return work(*Driver::instance().find(handle)); }, name);
}

/// Stores the result of a query.
template <typename T>
void answer(T* destination, std::type_identity_t<T> value) {
    require(destination != nullptr, EGL_BAD_PARAMETER);
    *destination = value;
}

}  // namespace goldpipe::guest::egl
