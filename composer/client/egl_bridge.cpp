#include "composer/client/egl_bridge.h"

#include <wayland-egl-backend.h>

#include "composer/client/surface_window.h"

namespace goldpipe::wayland {
namespace {

/// Ties a window to the program's wl_egl_window, for as long as both last.
class Tie {
public:
    Tie(wl_egl_window& native, std::shared_ptr<SurfaceWindow> tied)
        : window(std::move(tied)), native_(&native) {
        native.driver_private = this;
        native.resize_callback = [](wl_egl_window* resized, void* tie) {
            static_cast<Tie*>(tie)->window->resize({resized->width, resized->height});
        };
        native.destroy_window_callback = [](void* tie) { static_cast<Tie*>(tie)->cut(); };
        // It is never called after cut(), which waits for a frame that is being attached.
        window->on_attach = [&native](Extent size) {
            native.attached_width = size.width;
            native.attached_height = size.height;
        };
    }
    Tie(const Tie&) = delete;
    Tie& operator=(const Tie&) = delete;
    ~Tie() { cut(); }

    void cut() {
        window->detach();
        if (wl_egl_window* const native = std::exchange(native_, nullptr)) {
            native->driver_private = nullptr;
            native->resize_callback = nullptr;
            native->destroy_window_callback = nullptr;
        }
    }

    const std::shared_ptr<SurfaceWindow> window;

private:
    wl_egl_window* native_;
};

class Bridge final : public EglBridge {
public:
    explicit Bridge(void* programs)
        : display_(programs != nullptr ? std::shared_ptr<wl_display>(
                                             static_cast<wl_display*>(programs), [](auto*) {})
                                       : Connection::connect()) {}

    ~Bridge() override {
        for (const std::weak_ptr<Tie>& each : ties_) {
            if (const auto tie = each.lock()) tie->cut();
        }
    }

    std::shared_ptr<ANativeWindow> open_window(void* egl_window) override {
        auto& native = *static_cast<wl_egl_window*>(egl_window);
        if (native.driver_private != nullptr) return nullptr;
        const auto tie = std::make_shared<Tie>(
            native, SurfaceWindow::create(display_, {native.surface, [](auto*) {}},
                                          {native.width, native.height}, PixelFormat::kRgba8888));
        const std::lock_guard lock(mutex_);
        std::erase_if(ties_, [](const auto& each) { return each.expired(); });
        ties_.push_back(tie);
        return {tie, tie->window.get()};
    }

private:
    const std::shared_ptr<wl_display> display_;
    std::mutex mutex_;  ///< Guards the ties.
    std::vector<std::weak_ptr<Tie>> ties_;
};

}  // namespace

EglBridge* goldpipe_open_egl_bridge(void* display) {
    return new Bridge(display);
}

}  // namespace goldpipe::wayland
