// xdg_shell: the windows and popups of ordinary Wayland programs.

#include "composer/server/composer.h"
#include "composer/server/globals.h"
#include "composer/server/positioner.h"

namespace goldpipe::compositor {
namespace {

/// What a toplevel and a popup have in common.
class Window : public Resource {
public:
    using Resource::Resource;

    /// Sends its own part of a configure sequence.
    virtual void propose() = 0;
    /// Its surface has a picture, for the first time if it `is_new`.
    virtual void arrange(const Rect& window, bool is_new) = 0;

    const std::shared_ptr<View> view = std::make_shared<View>();
    std::weak_ptr<Resource> xdg_surface;
    bool is_configured = false;

    void configure() {
        const std::shared_ptr<Resource> base = xdg_surface.lock();
        if (!base) return;
        propose();
        base->send(xdg_surface_send_configure, wl_display_next_serial(composer.wayland));
        is_configured = true;
    }

protected:
    void reconfigure() {
        if (is_configured) configure();
    }
    void gone() override { composer.redraw(); }
};

class Toplevel : public Window, public ScreenObserver {
public:
    static constexpr const wl_interface* kInterface = &xdg_toplevel_interface;
    using Window::Window;

    void move(wl_resource* /*seat*/, std::uint32_t /*serial*/) { drag(0); }
    void resize(wl_resource* /*seat*/, std::uint32_t /*serial*/, std::uint32_t edges) {
        if (edges != 0) drag(edges);
    }
    template <bool Is>
    void set_maximized() {
        is_maximized_ = Is;
        reconfigure();
    }
    void set_fullscreen(wl_resource* /*output*/) {
        is_fullscreen_ = true;
        reconfigure();
    }
    void unset_fullscreen() {
        is_fullscreen_ = false;
        reconfigure();
    }

    static constexpr struct xdg_toplevel_interface kRequests {
        on<&Toplevel::destroy>, ignored, ignored, ignored, ignored, on<&Toplevel::move>,
            on<&Toplevel::resize>, ignored, ignored, on<&Toplevel::set_maximized<true>>,
            on<&Toplevel::set_maximized<false>>, on<&Toplevel::set_fullscreen>,
            on<&Toplevel::unset_fullscreen>, ignored
    };

private:
    [[nodiscard]] bool fills_screen() const { return is_maximized_ || is_fullscreen_; }

    void screen_changed() override {
        const Extent screen = composer.screen.extent;
        place_ = Rect::at(std::min(place_.left, std::max(screen.width - place_.width(), 0)),
                          std::min(place_.top, std::max(screen.height - place_.height(), 0)),
                          place_.width(), place_.height());
        if (fills_screen()) return reconfigure();
        view->x = place_.left;
        view->y = place_.top;
    }

    void created() override {
        composer.observers.push_back(shared(this));
        view->is_window = true;
        view->on_focus = [this](bool is_focused) {
            is_active_ = is_focused;
            reconfigure();
        };
    }

    void propose() override {
        std::vector<std::uint32_t> states;
        if (is_maximized_) states.push_back(XDG_TOPLEVEL_STATE_MAXIMIZED);
        if (is_fullscreen_) states.push_back(XDG_TOPLEVEL_STATE_FULLSCREEN);
        if (dragged_edges_ != 0) states.push_back(XDG_TOPLEVEL_STATE_RESIZING);
        if (is_active_) states.push_back(XDG_TOPLEVEL_STATE_ACTIVATED);
        wl_array list{std::span(states).size_bytes(), 0, states.data()};
        const Extent size = fills_screen() ? composer.screen.extent : dragged_size_;
        send(xdg_toplevel_send_configure, size.width, size.height, &list);
    }

    void arrange(const Rect& window, bool is_new) override {
        const Extent screen = composer.screen.extent;
        const int spare_x = std::max(screen.width - window.width(), 0);
        const int spare_y = std::max(screen.height - window.height(), 0);
        if (is_new) place_ = composer.scene.find_room({window.width(), window.height()}, screen);
        if (!fills_screen()) {
            // The edge opposite a dragged one stays where it is.
            const bool keeps_right = (dragged_edges_ & XDG_TOPLEVEL_RESIZE_EDGE_LEFT) != 0;
            const bool keeps_bottom = (dragged_edges_ & XDG_TOPLEVEL_RESIZE_EDGE_TOP) != 0;
            place_ =
                Rect::at(keeps_right ? std::int64_t{place_.right} - window.width() : place_.left,
                         keeps_bottom ? std::int64_t{place_.bottom} - window.height() : place_.top,
                         window.width(), window.height());
        }
        view->x = fills_screen() ? spare_x / 2 : place_.left;
        view->y = fills_screen() ? spare_y / 2 : place_.top;
    }

    void drag(std::uint32_t edges) {
        if (fills_screen()) return;
        composer.seat.start_drag(client(), [self = std::weak_ptr(shared(this)), from = place_,
                                            edges](int x, int y, bool is_over) {
            if (const auto window = self.lock()) window->follow(from, edges, x, y, is_over);
        });
    }

    void follow(const Rect& from, std::uint32_t edges, std::int64_t x, std::int64_t y,
                bool is_over) {
        if (edges == 0) {
            place_ = Rect::at(from.left + x, from.top + y, from.width(), from.height());
            view->x = place_.left;
            view->y = place_.top;
            return composer.redraw();
        }
        const auto length = [&](int before, std::int64_t by, std::uint32_t near,
                                std::uint32_t far) {
            const int sign = ((edges & far) != 0) - ((edges & near) != 0);
            return static_cast<int>(
                std::clamp<std::int64_t>(before + sign * by, 1, kLargestBufferSide));
        };
        dragged_size_ = {
            length(from.width(), x, XDG_TOPLEVEL_RESIZE_EDGE_LEFT, XDG_TOPLEVEL_RESIZE_EDGE_RIGHT),
            length(from.height(), y, XDG_TOPLEVEL_RESIZE_EDGE_TOP,
                   XDG_TOPLEVEL_RESIZE_EDGE_BOTTOM)};
        dragged_edges_ = is_over ? 0 : edges;
        reconfigure();
    }

    Rect place_;  ///< When it does not fill the screen.
    Extent dragged_size_;
    std::uint32_t dragged_edges_ = 0;
    bool is_maximized_ = false;
    bool is_fullscreen_ = false;
    bool is_active_ = false;
};

class Popup : public Window {
public:
    static constexpr const wl_interface* kInterface = &xdg_popup_interface;

    Popup(const Birth& birth, const View& parent, const Positioner& positioner) : Window(birth) {
        const Extent screen = composer.screen.extent;
        place_ = positioner.place(Rect::at(-parent.x, -parent.y, screen.width, screen.height));
        const Rect corner = Rect::at(parent.x + place_.left, parent.y + place_.top, 0, 0);
        view->x = corner.left;
        view->y = corner.top;
    }

    void grab(wl_resource* /*seat*/, std::uint32_t /*serial*/) {
        grab_ = std::make_shared<Seat::Grab>(
            Seat::Grab{client(), [this] { send(xdg_popup_send_popup_done); }});
        composer.seat.grabs.push_back(grab_);
    }

    static constexpr struct xdg_popup_interface kRequests { on<&Popup::destroy>, on<&Popup::grab> };

private:
    void propose() override {
        send(xdg_popup_send_configure, place_.left, place_.top, place_.width(), place_.height());
    }
    void arrange(const Rect& /*window*/, bool /*is_new*/) override {}

    Rect place_;
    std::shared_ptr<Seat::Grab> grab_;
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
        adopt(create_child<Popup>(id, *above->view, *from<Positioner>(positioner)));
    }

    void set_window_geometry(int x, int y, int width, int height) {
        if (const auto surface = surface_.lock())
            surface->pending.settings.window = Rect::at(x, y, width, height);
    }

    static constexpr struct xdg_surface_interface kRequests {
        on<&XdgSurface::destroy>, on<&XdgSurface::get_toplevel>, on<&XdgSurface::get_popup>,
            on<&XdgSurface::set_window_geometry>, ignored
    };

private:
    void adopt(const std::shared_ptr<Window>& window) {
        insist(window_.expired(), XDG_SURFACE_ERROR_ALREADY_CONSTRUCTED, "it already has a role");
        window->view->surface = surface_;
        window->xdg_surface = shared(this);
        window_ = window;
    }

    /// Programs that draw before the first configure are common enough to be let by.
    void committing() override {
        const std::shared_ptr<Window> window = window_.lock();
        if (window && !window->is_configured) window->configure();
    }

    void applied() override {
        const std::shared_ptr<Window> window = window_.lock();
        if (!window) return;
        const std::shared_ptr<Surface> surface = surface_.lock();
        const bool was_visible = window->view->is_visible;
        if (surface->has_picture()) window->arrange(surface->window(), !was_visible);
        window->view->is_visible = surface->has_picture();
        if (!was_visible) return composer.scene.raise(window->view);
        if (!surface->has_picture()) window->is_configured = false;
    }

    std::weak_ptr<Surface> surface_;
    std::weak_ptr<Window> window_;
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
