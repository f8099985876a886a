// xdg_shell: the windows and popups of ordinary Wayland programs.

#include <cmath>

#include "composer/server/composer.h"
#include "composer/shell/globals.h"
#include "composer/shell/positioner.h"
#include "composer/shell/xdg_toplevel.h"

namespace goldpipe::compositor {
namespace {

class Popup : public XdgRole {
public:
    static constexpr const wl_interface* kInterface = &xdg_popup_interface;

    Popup(const Birth& birth, const std::shared_ptr<View>& parent, const Positioner& positioner)
        : XdgRole(birth) {
        const auto [width, height] = composer.screen.extent;
        const auto [x, y] = parent->corner();
        const double scale = composer.scale();
        place_ = positioner.place(Rect::at(-x / scale, -y / scale, width / scale, height / scale));
        view_->parent = parent;
        view_->moves_with_parent = view_->floats = true;
    }

    void grab(wl_resource* /*seat*/, std::uint32_t /*serial*/) {
        menu_ = std::make_shared<Pointer::Menu>(
            Pointer::Menu{client(), [this] { send(xdg_popup_send_popup_done); }});
        composer.seat.pointer.menus.push_back(menu_);
    }

    static constexpr struct xdg_popup_interface kRequests { on<&Popup::destroy>, on<&Popup::grab> };

private:
    [[nodiscard]] const std::shared_ptr<View>& get_view() const override { return view_; }

    void introduce() override {
        send(xdg_popup_send_configure, place_.left, place_.top, place_.width(), place_.height());
        end_configure();
    }

    void show(Extent /*size*/, bool is_new) override {
        view_->scale = composer.scale();
        const Rect corner = Rect::at(std::llround(place_.left * view_->scale),
                                     std::llround(place_.top * view_->scale), 0, 0);
        view_->x = corner.left;
        view_->y = corner.top;
        if (is_new) composer.scene.add(view_);
    }

    void gone() override { composer.redraw(); }

    const std::shared_ptr<View> view_ = std::make_shared<View>();
    Rect place_;
    std::shared_ptr<Pointer::Menu> menu_;
};

class XdgSurface : public Resource, public Role {
public:
    static constexpr const wl_interface* kInterface = &xdg_surface_interface;

    XdgSurface(const Birth& birth, std::weak_ptr<Surface> surface)
        : Resource(birth), surface_(std::move(surface)) {}

    void get_toplevel(std::uint32_t id) { adopt(create_child<Toplevel>(id)); }

    void get_popup(std::uint32_t id, wl_resource* parent, wl_resource* positioner) {
        const auto above = parent != nullptr ? from<XdgSurface>(parent)->window_.lock() : nullptr;
        insist(above != nullptr, XDG_WM_BASE_ERROR_INVALID_POPUP_PARENT,
               "a popup needs a parent window");
        insist(from<Positioner>(positioner)->is_complete(), XDG_WM_BASE_ERROR_INVALID_POSITIONER,
               "the positioner has no size");
        adopt(create_child<Popup>(id, above->get_view(), *from<Positioner>(positioner)));
    }

    void set_window_geometry(int x, int y, int width, int height) {
        if (const auto surface = surface_.lock())
            surface->pending.settings.window = Rect::at(x, y, width, height);
    }

    void acknowledge(std::uint32_t serial) {
        const std::shared_ptr<XdgRole> window = window_.lock();
        if (window && window->unanswered == serial) window->unanswered = 0;
    }

    static constexpr struct xdg_surface_interface kRequests {
        on<&XdgSurface::destroy>, on<&XdgSurface::get_toplevel>, on<&XdgSurface::get_popup>,
            on<&XdgSurface::set_window_geometry>, on<&XdgSurface::acknowledge>
    };

private:
    void adopt(const std::shared_ptr<XdgRole>& window) {
        insist(window_.expired(), XDG_SURFACE_ERROR_ALREADY_CONSTRUCTED, "it already has a role");
        window->get_view()->surface = surface_;
        window->xdg_surface = shared(this);
        window_ = window;
    }

    /// Programs that draw before the first configure are common enough to be let by.
    void committing() override {
        const std::shared_ptr<XdgRole> window = window_.lock();
        if (!window) return;
        window->committing();
        if (!std::exchange(window->is_configured, true)) window->introduce();
    }

    void applied() override {
        const std::shared_ptr<XdgRole> window = window_.lock();
        if (!window) return;
        const std::shared_ptr<Surface> surface = surface_.lock();
        View& view = *window->get_view();
        const Rect shape = surface->window();
        if (surface->has_picture()) window->show({shape.width(), shape.height()}, !view.is_visible);
        if (std::exchange(view.is_visible, surface->has_picture()) && !view.is_visible)
            window->is_configured = false;
    }

    std::weak_ptr<Surface> surface_;
    std::weak_ptr<XdgRole> window_;
};

class Shell : public Resource {
public:
    static constexpr const wl_interface* kInterface = &xdg_wm_base_interface;
    using Resource::Resource;

    void create_positioner(std::uint32_t id) { create_child<Positioner>(id); }
    void get_xdg_surface(std::uint32_t id, wl_resource* resource) {
        const std::shared_ptr<Surface> surface = from<Surface>(resource);
        surface->take_role(&xdg_surface_interface, create_child<XdgSurface>(id, surface),
                           XDG_WM_BASE_ERROR_ROLE);
    }

    static constexpr struct xdg_wm_base_interface kRequests {
        on<&Shell::destroy>, on<&Shell::create_positioner>, on<&Shell::get_xdg_surface>, ignored
    };
};

}  // namespace

void offer_xdg_shell(wl_display* display, Composer& composer) {
    add_global<Shell>(display, composer, 2);
}

}  // namespace goldpipe::compositor
