// wl_output: the one display.

#include <cmath>
#include <set>

#include "composer/server/composer.h"
#include "composer/server/globals.h"

namespace goldpipe::compositor {
namespace {

class Output : public Resource, public ScreenObserver {
public:
    static constexpr const wl_interface* kInterface = &wl_output_interface;
    static constexpr struct wl_output_interface kRequests { on<&Output::destroy> };
    using Resource::Resource;

    void screen_changed() override {
        const auto [extent, dpi, refresh_nanoseconds, has_window] = composer.screen;
        const auto millimetres = [dots = dpi](int pixels) {
            return static_cast<int>(pixels * 25.4 / dots);
        };
        send(wl_output_send_geometry, 0, 0, millimetres(extent.width), millimetres(extent.height),
             WL_OUTPUT_SUBPIXEL_UNKNOWN, "goldpipe", "display", WL_OUTPUT_TRANSFORM_NORMAL);
        send(wl_output_send_mode, WL_OUTPUT_MODE_CURRENT | WL_OUTPUT_MODE_PREFERRED, extent.width,
             extent.height, static_cast<int>(std::lround(1e12 / refresh_nanoseconds)));
        send_since(WL_OUTPUT_SCALE_SINCE_VERSION, wl_output_send_scale, 1);
        send_since(WL_OUTPUT_DONE_SINCE_VERSION, wl_output_send_done);
    }

    void showing(std::span<const Placed> scene) override {
        std::erase_if(entered_, [](const auto& each) { return each.expired(); });
        for (const Placed& placed : scene) {
            if (placed.surface && placed.surface->client() == client() &&
                entered_.insert(placed.surface).second) {
                placed.surface->send(wl_surface_send_enter, get());
            }
        }
    }

private:
    void created() override {
        composer.observers.push_back(shared(this));
        screen_changed();
    }

    std::set<std::weak_ptr<Surface>, std::owner_less<>> entered_;
};

}  // namespace

void offer_output(wl_display* display, Composer& composer) {
    add_global<Output>(display, composer, 3);
}

}  // namespace goldpipe::compositor
