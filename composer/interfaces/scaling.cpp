// wp_viewporter, by which a client crops and stretches a surface, and wp_fractional_scale_v1, which
// tells it what size of buffer then lands pixel for pixel.

#include <cmath>

#include "composer/interfaces/globals.h"
#include "composer/protocol/fractional-scale-server.h"
#include "composer/protocol/viewporter-server.h"
#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

class Viewport : public Resource, public Role {
public:
    static constexpr const wl_interface* kInterface = &wp_viewport_interface;

    Viewport(const Birth& birth, std::weak_ptr<Surface> surface)
        : Resource(birth), surface_(std::move(surface)) {}

    void set_source(wl_fixed_t x, wl_fixed_t y, wl_fixed_t width, wl_fixed_t height) {
        const wl_fixed_t unset = wl_fixed_from_int(-1);
        if (x == unset && y == unset && width == unset && height == unset)
            return settings().viewport_source.reset();
        insist(x >= 0 && y >= 0 && width > 0 && height > 0, WP_VIEWPORT_ERROR_BAD_VALUE,
               "a viewport's source has a negative corner, or no size");
        const auto real = [](std::int64_t fixed) { return static_cast<float>(fixed / 256.0); };
        settings().viewport_source = {real(x), real(y), real(std::int64_t{x} + width),
                                      real(std::int64_t{y} + height)};
        has_whole_size_ = width % 256 == 0 && height % 256 == 0;
    }

    void set_destination(int width, int height) {
        const bool is_unset = width == -1 && height == -1;
        insist(is_unset ||
                   (width > 0 && height > 0 && kEverywhere.contains(Rect::of({width, height}))),
               WP_VIEWPORT_ERROR_BAD_VALUE, "a viewport's sides are positive, and under 2^30");
        settings().viewport_size = is_unset ? Extent() : Extent{width, height};
    }

    static constexpr struct wp_viewport_interface kRequests {
        on<&Viewport::destroy>, on<&Viewport::set_source>, on<&Viewport::set_destination>
    };

private:
    Settings& settings() {
        insist(!surface_.expired(), WP_VIEWPORT_ERROR_NO_SURFACE,
               "the viewport's surface has gone");
        return surface_.lock()->pending.settings;
    }

    void committing() override {
        Settings& next = settings();
        const Extent buffer = surface_.lock()->pending_extent();
        if (!next.viewport_source) return;
        const Extent room = next.unviewed_size(buffer);
        if (next.viewport_size == Extent() && !has_whole_size_) {
            reject(WP_VIEWPORT_ERROR_BAD_SIZE,
                   "a viewport with no destination needs a source of whole units");
        } else if (buffer != Extent() && (next.viewport_source->right > room.width ||
                                          next.viewport_source->bottom > room.height)) {
            reject(WP_VIEWPORT_ERROR_OUT_OF_BUFFER, "the viewport's source is not in the buffer");
        } else {
            return;
        }
        next.viewport_source.reset();
    }

    void gone() override {
        if (surface_.expired()) return;
        settings().viewport_source.reset();
        settings().viewport_size = {};
    }

    std::weak_ptr<Surface> surface_;
    bool has_whole_size_ = true;
};

struct Viewporter : Resource {
    static constexpr const wl_interface* kInterface = &wp_viewporter_interface;
    using Resource::Resource;

    void get_viewport(std::uint32_t id, wl_resource* resource) {
        const std::shared_ptr<Surface> surface = from<Surface>(resource);
        surface->take_addition(Viewport::kInterface, create_child<Viewport>(id, surface),
                               WP_VIEWPORTER_ERROR_VIEWPORT_EXISTS);
    }

    static constexpr struct wp_viewporter_interface kRequests {
        on<&Viewporter::destroy>, on<&Viewporter::get_viewport>
    };
};

class FractionalScale : public Resource, public Role, public ScreenObserver {
public:
    static constexpr const wl_interface* kInterface = &wp_fractional_scale_v1_interface;
    static constexpr struct wp_fractional_scale_v1_interface kRequests {
        on<&FractionalScale::destroy>
    };
    using Resource::Resource;

private:
    void created() override {
        composer.observers.push_back(shared(this));
        screen_changed();
    }

    void screen_changed() override {
        constexpr int kDenominator = 120;
        const long scale = std::lround(composer.scale_for(client()) * kDenominator);
        if (std::exchange(told_, scale) != scale)
            send(wp_fractional_scale_v1_send_preferred_scale, scale);
    }

    long told_ = 0;
};

struct FractionalScales : Resource {
    static constexpr const wl_interface* kInterface = &wp_fractional_scale_manager_v1_interface;
    using Resource::Resource;

    void get_scale(std::uint32_t id, wl_resource* surface) {
        from<Surface>(surface)->take_addition(
            FractionalScale::kInterface, create_child<FractionalScale>(id),
            WP_FRACTIONAL_SCALE_MANAGER_V1_ERROR_FRACTIONAL_SCALE_EXISTS);
    }

    static constexpr struct wp_fractional_scale_manager_v1_interface kRequests {
        on<&FractionalScales::destroy>, on<&FractionalScales::get_scale>
    };
};

}  // namespace

void offer_scaling(wl_display* display, Composer& composer) {
    add_global<Viewporter>(display, composer, 1);
    add_global<FractionalScales>(display, composer, 1);
}

}  // namespace goldpipe::compositor
