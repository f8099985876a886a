#include "guest_encoder/egl_calls/platforms.h"

#include "gralloc_goldfish/hardware/gralloc.h"
#include "guest_encoder/android/android_system.h"
#include "guest_encoder/gl/flavour.h"
#include "guest_encoder/x11/x11_system.h"

namespace goldpipe::guest::egl {
namespace {

void load_gralloc() {
    try {
        goldpipe::android::gralloc();
    } catch (const std::system_error&) {
        // A program that comes to need it is told then.
    }
}

}  // namespace

bool has_gbm_platform() {
    try {
        return drivers_route() == Route::kHost &&
               client::Destination::of_host().address.transport == Transport::kVirtioGpu;
    } catch (const std::exception&) {
        return false;  // eglInitialize will name the cause.
    }
}

std::unique_ptr<WindowSystem> open_window_system(const Driver::Key& key) {
    switch (key.platform) {
    case EGL_PLATFORM_X11_KHR:
    case EGL_PLATFORM_XCB_EXT:
        if (key.native == nullptr) load_gralloc();  // That display takes Android's windows too.
        return x11::open_system(key.platform, key.native, key.screen);
    case EGL_PLATFORM_ANDROID_KHR: load_gralloc(); return x11::open_android_system();
    case EGL_PLATFORM_WAYLAND_KHR: load_gralloc(); return android::open_wayland_system(key.native);
    case EGL_PLATFORM_GBM_KHR: load_gralloc(); return android::open_gbm_system(key.native);
    default: return nullptr;
    }
}

}  // namespace goldpipe::guest::egl
