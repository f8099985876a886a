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

class Cover final : public X11Cover {
public:
    Cover(const char* socket, std::uint32_t x11_window, bool is_opaque)
        : connection_(std::make_shared<Connection>(Connection::connect(socket))) {
        if (connection_->composer == nullptr ||
            goldpipe_composer_get_version(connection_->composer) <
                GOLDPIPE_COMPOSER_COVER_X11_WINDOW_SINCE_VERSION)
            throw std::runtime_error("the composer has no X11 windows");
        surface_.reset(wl_compositor_create_surface(connection_->compositor),
                       [connection = connection_](wl_surface* each) { wl_surface_destroy(each); });
        const Proxy<wl_region> region(wl_compositor_create_region(connection_->compositor),
                                      wl_region_destroy);
        wl_surface_set_input_region(surface_.get(), region.get());
        if (is_opaque) wl_region_add(region.get(), 0, 0, INT32_MAX, INT32_MAX);
        wl_surface_set_opaque_region(surface_.get(), region.get());
        goldpipe_composer_cover_x11_window(connection_->composer, surface_.get(), x11_window);
        window_ =
            SurfaceWindow::create(connection_->display, surface_, {1, 1}, PixelFormat::kRgba8888);
    }
    Cover(const Cover&) = delete;
    Cover& operator=(const Cover&) = delete;
    ~Cover() override { window_->detach(); }

    std::shared_ptr<ANativeWindow> window() override { return window_; }
    void resize(Extent size) override { window_->resize(size); }

    void lift() override try {
        wl_surface_attach(surface_.get(), nullptr, 0, 0);
        wl_surface_commit(surface_.get());
        connection_->flush();
    } catch (const ConnectionLost& loss) {
        loss.refuse_frame();
    }

    [[nodiscard]] std::chrono::nanoseconds refresh_period() const override try {
        connection_->dispatch(std::chrono::nanoseconds(0));
        return std::chrono::nanoseconds(connection_->screen.refresh_nanoseconds);
    } catch (const ConnectionLost& loss) {
        loss.refuse_frame();
    }

private:
    const std::shared_ptr<Connection> connection_;
    std::shared_ptr<wl_surface> surface_;
    std::shared_ptr<SurfaceWindow> window_;
};

}  // namespace

X11Cover* goldpipe_cover_x11_window(const char* socket, std::uint32_t window, bool is_opaque) {
    return new Cover(socket, window, is_opaque);
}

EglBridge* goldpipe_open_egl_bridge(void* display) {
    return new Bridge(display);
}

}  // namespace goldpipe::wayland
