// zxdg_decoration_manager_v1. A window that has a decoration gets a frame, unless it would rather
// draw its own.

#include "composer/protocol/xdg-decoration-server.h"
#include "composer/shell/globals.h"
#include "composer/shell/xdg_toplevel.h"

namespace goldpipe::compositor {
namespace {

class Decoration : public Resource {
public:
    static constexpr const wl_interface* kInterface = &zxdg_toplevel_decoration_v1_interface;

    Decoration(const Birth& birth, std::weak_ptr<Toplevel> window)
        : Resource(birth), window_(std::move(window)) {}

    void set_mode(std::uint32_t mode) {
        const bool is_framed = mode == ZXDG_TOPLEVEL_DECORATION_V1_MODE_SERVER_SIDE;
        if (!is_framed && mode != ZXDG_TOPLEVEL_DECORATION_V1_MODE_CLIENT_SIDE)
            throw std::invalid_argument("there is no such mode of decoration");
        const std::shared_ptr<Toplevel> window = window_.lock();
        insist(window != nullptr, ZXDG_TOPLEVEL_DECORATION_V1_ERROR_ORPHANED,
               "its window has gone");
        window->configure_decoration = [self = shared(this), mode] {
            self->send(zxdg_toplevel_decoration_v1_send_configure, mode);
        };
        window->set_framed(is_framed);
        if (window->configure_decoration) window->propose_again();
    }
    void unset_mode() { set_mode(ZXDG_TOPLEVEL_DECORATION_V1_MODE_SERVER_SIDE); }

    static constexpr struct zxdg_toplevel_decoration_v1_interface kRequests {
        on<&Decoration::destroy>, on<&Decoration::set_mode>, on<&Decoration::unset_mode>
    };

private:
    void gone() override {
        const std::shared_ptr<Toplevel> window = window_.lock();
        if (!window) return;
        window->configure_decoration = nullptr;
        window->set_framed(false);
    }

    std::weak_ptr<Toplevel> window_;
};

struct Decorations : Resource {
    static constexpr const wl_interface* kInterface = &zxdg_decoration_manager_v1_interface;
    using Resource::Resource;

    void decorate(std::uint32_t id, wl_resource* toplevel) {
        const std::shared_ptr<Toplevel> window = from<Toplevel>(toplevel);
        const auto decoration = create_child<Decoration>(id, window);
        if (!std::exchange(window->decoration, decoration).expired()) {
            return decoration->reject(ZXDG_TOPLEVEL_DECORATION_V1_ERROR_ALREADY_CONSTRUCTED,
                                      "the window already has a decoration");
        }
        decoration->unset_mode();
    }

    static constexpr struct zxdg_decoration_manager_v1_interface kRequests {
        on<&Decorations::destroy>, on<&Decorations::decorate>
    };
};

}  // namespace

void offer_decorations(wl_display* display, Composer& composer) {
    add_global<Decorations>(display, composer, 1);
}

}  // namespace goldpipe::compositor
