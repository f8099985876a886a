#include "composer/shell/xdg_toplevel.h"

#include "composer/server/composer.h"

namespace goldpipe::compositor {

void XdgRole::end_configure() {
    unanswered = composer.serial();
    if (const auto base = xdg_surface.lock()) base->send(xdg_surface_send_configure, unanswered);
}

template <Extent Window::Limits::*Limit>
void Toplevel::set_limit(int width, int height) {
    insist(width >= 0 && height >= 0, XDG_TOPLEVEL_ERROR_INVALID_SIZE, "a size is not negative");
    pending_limits_.*Limit = {width, height};
}

// There is no task bar, so nothing has a use for an id, a window menu or being minimised.
const struct xdg_toplevel_interface Toplevel::kRequests {
    on<&Toplevel::destroy>, on<&Toplevel::choose_parent>, on<&Toplevel::choose_title>, ignored,
        ignored, on<&Toplevel::move>, on<&Toplevel::drag_edges>,
        on<&Toplevel::set_limit<&Limits::most>>, on<&Toplevel::set_limit<&Limits::least>>,
        on<&Toplevel::maximise<true>>, on<&Toplevel::maximise<false>>,
        on<&Toplevel::enter_fullscreen>, on<&Toplevel::leave_fullscreen>, ignored
};

void Toplevel::created() {
    composer.observers.push_back(shared(this));
}

void Toplevel::choose_parent(wl_resource* parent) {
    insist(set_parent(from<Toplevel>(parent).get()), XDG_TOPLEVEL_ERROR_INVALID_PARENT,
           "the window would be its own ancestor");
}

void Toplevel::drag_edges(wl_resource* /*seat*/, std::uint32_t /*serial*/, std::uint32_t edges) {
    const auto has_both = [edges](std::uint32_t pair) { return (edges & pair) == pair; };
    insist(edges <= XDG_TOPLEVEL_RESIZE_EDGE_BOTTOM_RIGHT && !has_both(kTopEdge | kBottomEdge),
           XDG_TOPLEVEL_ERROR_INVALID_RESIZE_EDGE, "there is no such edge");
    if (edges != 0) start_drag(client(), edges);
}

void Toplevel::introduce() {
    propose_again();
}

void Toplevel::propose(Extent size) {
    if (!is_configured) return;
    std::vector<std::uint32_t> states;
    if (state().is_maximised) states.push_back(XDG_TOPLEVEL_STATE_MAXIMIZED);
    if (state().is_fullscreen) states.push_back(XDG_TOPLEVEL_STATE_FULLSCREEN);
    if (state().is_resizing) states.push_back(XDG_TOPLEVEL_STATE_RESIZING);
    if (state().is_active) states.push_back(XDG_TOPLEVEL_STATE_ACTIVATED);
    wl_array list{std::span(states).size_bytes(), 0, states.data()};
    if (const auto configure = std::exchange(configure_decoration, {})) configure();
    send(xdg_toplevel_send_configure, size.width, size.height, &list);
    end_configure();
}

void Toplevel::show(Extent size, bool is_new) {
    if (!is_new) return resize(size, unanswered == 0);
    place(size);
    activate();
}

}  // namespace goldpipe::compositor
