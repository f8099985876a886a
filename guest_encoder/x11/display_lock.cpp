#include "guest_encoder/x11/display_lock.h"

#include <array>
#include <atomic>

#include "guest_encoder/x11/xcb_library.h"
// Xlib's macros come last.
#include <X11/Xlibint.h>

namespace goldpipe::guest::x11 {
namespace {

/// The start of what Display::lock points to. Xlib has no call that asks, or that only tries to
/// lock.
struct LockState {
    void* mutex;
    int reply_bytes_left;
    int reply_was_read;
    std::array<void*, 4> queues;
    int reply_first;
    int depth;
};

int depth_of(void* display) {
    auto* const state = reinterpret_cast<LockState*>(static_cast<Display*>(display)->lock);
    return state != nullptr ? std::atomic_ref(state->depth).load(std::memory_order_relaxed) : 0;
}

}  // namespace

DisplayLock::DisplayLock(void* display) : display_(display) {
    const auto call = [display](const char* name) {
        reinterpret_cast<void (*)(void*)>(require_symbol("libX11.so.6", name))(display);
    };
    call("XLockDisplay");
    const int once = depth_of(display);
    call("XLockDisplay");
    is_understood_ = once > 0 && depth_of(display) == once + 1;
    call("XUnlockDisplay");
    call("XUnlockDisplay");
}

bool DisplayLock::is_held() const {
    return !is_understood_ || depth_of(display_) > 0;
}

}  // namespace goldpipe::guest::x11
