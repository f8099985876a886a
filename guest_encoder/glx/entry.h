// The one shape of every glX* entry point.
#pragma once

#include "guest_encoder/exports.h"
#include "transport/guest/fault.h"
#include "transport/guest/trace.h"
// Xlib's macros come last.
#include "guest_encoder/glx/registry.h"

namespace goldpipe::guest::glx {

/// The requests of GLX's protocol, which an X error names.
enum class Request {
    kNone = 0,  ///< The call fails with no X error.
    kCreateContext = 3,
    kDestroyContext = 4,
    kMakeCurrent = 5,
    kIsDirect = 6,
    kCopyContext = 10,
    kSwapBuffers = 11,
    kUseXFont = 12,
    kCreateGlxPixmap = 13,
    kDestroyGlxPixmap = 15,
    kVendorPrivate = 16,
    kCreatePixmap = 22,
    kDestroyPixmap = 23,
    kCreateNewContext = 24,
    kQueryContext = 25,
    kMakeContextCurrent = 26,
    kCreatePbuffer = 27,
    kDestroyPbuffer = 28,
    kGetDrawableAttributes = 29,
    kChangeDrawableAttributes = 30,
    kCreateWindow = 31,
    kDestroyWindow = 32,
    kCreateContextAttribs = 34,
};

/// What the program gave to its last glXMakeCurrent on this thread.
struct Current {
    ::Display* display = nullptr;
    GLXDrawable draw = None;
    int screen = 0;
};
inline thread_local Current current;

/// Sends the X error that stands for the failure.
void report(::Display* display, Request request, const std::exception& failure) noexcept;

/// Runs `work()`. If that fails, the result is zero.
template <typename Work>
auto enter(::Display* display, Request request, Work work,
           const char* name = __builtin_FUNCTION()) {
    const Uncancellable uncancellable;
    try {
        if (trace::is_on) trace::current_call = name;
        return work();
    } catch (const std::exception& failure) {
        report(display, request, failure);
    }
    return std::invoke_result_t<Work>();
}

/// Throws kBadFbConfig.
const FbConfig& config_of(GLXFBConfig handle);
/// Throws BadValue.
const FbConfig& config_of(::Display* display, const XVisualInfo* visual);

}  // namespace goldpipe::guest::glx
