#include "guest_encoder/android/android_system.h"

#include <dlfcn.h>

#include "composer/client/egl_bridge.h"
#include "guest_encoder/android/native_objects.h"
#include "transport/system/installation.h"

namespace goldpipe::guest::android {
namespace {

using egl::NativeId;

class AndroidSystem : public egl::WindowSystem {
public:
    [[nodiscard]] egl::Visual visual() const override { return {.is_eight_bit = false}; }
    [[nodiscard]] NativeId id_at(const void* pointer) const override {
        return reinterpret_cast<NativeId>(pointer);
    }
    std::shared_ptr<ANativeWindow> open_buffer_window(NativeId window) override {
        return window_at(window);
    }
    std::unique_ptr<egl::NativeDrawable> open_window(NativeId /*window*/) override {
        throw EglError{EGL_BAD_NATIVE_WINDOW};
    }
    std::unique_ptr<egl::NativeDrawable> open_pixmap(NativeId /*pixmap*/) override {
        throw EglError{EGL_BAD_NATIVE_PIXMAP};
    }
    void finish() override {}
};

class GbmSystem final : public AndroidSystem {
public:
    [[nodiscard]] egl::Visual visual() const override {
        return {.is_paced = false, .is_drm_format = true};
    }
    std::shared_ptr<ANativeWindow> open_buffer_window(NativeId window) override {
        return window_of_gbm_surface(window);
    }
};

class WaylandSystem final : public AndroidSystem {
public:
    explicit WaylandSystem(void* display) {
        const auto open = reinterpret_cast<decltype(&wayland::goldpipe_open_egl_bridge)>(
            bridge_function("goldpipe_open_egl_bridge"));
        bridge_.reset(open(display));
    }

    /// Wayland programs take the first config that they are offered, and expect 8 bits of alpha.
    [[nodiscard]] egl::Visual visual() const override { return {.is_eight_bit = true}; }

    std::shared_ptr<ANativeWindow> open_buffer_window(NativeId window) override {
        std::shared_ptr<ANativeWindow> opened =
            bridge_->open_window(reinterpret_cast<void*>(window));
        egl::require(opened != nullptr, EGL_BAD_ALLOC);
        return opened;
    }

private:
    std::unique_ptr<wayland::EglBridge> bridge_;
};

}  // namespace

void* bridge_function(const char* name) {
    void* const library = ::dlopen((guest_folder() / wayland::kBridgeLibrary).c_str(), RTLD_NOW);
    if (void* const function = library != nullptr ? ::dlsym(library, name) : nullptr)
        return function;
    throw std::runtime_error(std::string("cannot use Wayland: ") + ::dlerror());
}

std::unique_ptr<egl::WindowSystem> open_system() {
    return std::make_unique<AndroidSystem>();
}

std::unique_ptr<egl::WindowSystem> open_gbm_system(const void* device) {
    if (device == nullptr || is_gbm_device(device)) return std::make_unique<GbmSystem>();
    throw std::runtime_error(
        "that GBM device is not goldpipe's: start the program with `goldpipe-guest`, and leave "
        "GBM_BACKEND and GBM_BACKENDS_PATH to that");
}

std::unique_ptr<egl::WindowSystem> open_wayland_system(void* display) {
    return std::make_unique<WaylandSystem>(display);
}

bool is_wayland_display(const void* pointer) {
    void* const library = ::dlopen("libwayland-client.so.0", RTLD_LAZY | RTLD_NOLOAD);
    const void* interface = nullptr;  // The first member of every Wayland object.
    return library != nullptr && try_to_read(pointer, &interface, sizeof(interface)) &&
           interface == ::dlsym(library, "wl_display_interface");
}

}  // namespace goldpipe::guest::android
