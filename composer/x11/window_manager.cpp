#include "composer/x11/window_manager.h"

#include <sys/socket.h>
#include <sys/un.h>
#include <xcb/composite.h>

#include "composer/public/composer_process.h"
#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

constexpr std::array kSupported{"_NET_ACTIVE_WINDOW",
                                "_NET_CLIENT_LIST",
                                "_NET_CLIENT_LIST_STACKING",
                                "_NET_CLOSE_WINDOW",
                                "_NET_CURRENT_DESKTOP",
                                "_NET_FRAME_EXTENTS",
                                "_NET_NUMBER_OF_DESKTOPS",
                                "_NET_SUPPORTING_WM_CHECK",
                                "_NET_WM_MOVERESIZE",
                                "_NET_WM_NAME",
                                "_NET_WM_STATE",
                                "_NET_WM_STATE_FOCUSED",
                                "_NET_WM_STATE_FULLSCREEN",
                                "_NET_WM_STATE_MAXIMIZED_HORZ",
                                "_NET_WM_STATE_MAXIMIZED_VERT",
                                "_NET_WM_WINDOW_TYPE",
                                "_NET_WM_WINDOW_TYPE_DIALOG",
                                "_NET_WM_WINDOW_TYPE_NORMAL",
                                "_NET_WM_WINDOW_TYPE_SPLASH",
                                "_NET_WORKAREA"};

constexpr std::array kMenuTypes{"_NET_WM_WINDOW_TYPE_COMBO", "_NET_WM_WINDOW_TYPE_DROPDOWN_MENU",
                                "_NET_WM_WINDOW_TYPE_POPUP_MENU"};

/// Windows that choose no cursor have the root's, which starts out as none at all.
void set_root_cursor(const XConnection& x) {
    constexpr std::string_view kFont = "cursor";
    constexpr std::uint16_t kLeftPointer = 68;
    const xcb_font_t font = xcb_generate_id(x.get());
    const xcb_cursor_t cursor = xcb_generate_id(x.get());
    xcb_open_font(x.get(), font, kFont.size(), kFont.data());
    xcb_create_glyph_cursor(x.get(), cursor, font, font, kLeftPointer, kLeftPointer + 1, 0, 0, 0,
                            UINT16_MAX, UINT16_MAX, UINT16_MAX);
    xcb_change_window_attributes(x.get(), x.root, XCB_CW_CURSOR, &cursor);
}

std::string wayland_socket() {
    sockaddr_un address{};
    socklen_t size = sizeof(address) - 1;
    ::getsockname(kListenerFd, reinterpret_cast<sockaddr*>(&address), &size);
    return address.sun_path;
}

}  // namespace

WindowManager::WindowManager(Composer& composer, XConnection& x, const std::string& display_name)
    : composer_(composer),
      x_(x),
      own_window_(x.create_window()),
      selections_{
          std::make_shared<SelectionBridge>(composer, composer.seat.clipboard, x,
                                            x.atom("CLIPBOARD")),
          std::make_shared<SelectionBridge>(composer, composer.seat.primary, x, XCB_ATOM_PRIMARY)} {
    x.on_event = [this](int kind, const xcb_generic_event_t& event) { handle(kind, event); };
    const std::uint32_t mask =
        XCB_EVENT_MASK_SUBSTRUCTURE_REDIRECT | XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY;
    xcb_change_window_attributes(x.get(), x.root, XCB_CW_EVENT_MASK, &mask);
    // Xwayland makes a surface only for a window that is redirected so.
    xcb_composite_redirect_subwindows(x.get(), x.root, XCB_COMPOSITE_REDIRECT_MANUAL);
    set_root_cursor(x);
    for (const auto& selection : selections_) selection->start();
    screen_changed();
    announce_itself(display_name);
}

WindowManager::~WindowManager() {
    composer_.redraw();
}

void WindowManager::announce_itself(const std::string& display_name) {
    const std::string name = kComposerPropertyPrefix + display_name;
    const std::unique_ptr<xcb_intern_atom_reply_t, void (*)(void*)> interned(
        xcb_intern_atom_reply(x_.get(), xcb_intern_atom(x_.get(), 0, name.size(), name.data()),
                              nullptr),
        std::free);
    if (interned) x_.set_bytes(x_.root, interned->atom, XCB_ATOM_STRING, wayland_socket());

    std::vector<std::uint32_t> supported;
    supported.reserve(kSupported.size());
    for (const char* const each : kSupported) supported.push_back(x_.atom(each));
    x_.set_words(x_.root, x_.atom("_NET_SUPPORTED"), XCB_ATOM_ATOM, supported);
    x_.set_words(x_.root, x_.atom("_NET_NUMBER_OF_DESKTOPS"), XCB_ATOM_CARDINAL, {1});
    x_.set_words(x_.root, x_.atom("_NET_CURRENT_DESKTOP"), XCB_ATOM_CARDINAL, {0});
    for (const xcb_window_t window : {own_window_, x_.root})
        x_.set_words(window, x_.atom("_NET_SUPPORTING_WM_CHECK"), XCB_ATOM_WINDOW, {own_window_});
    x_.set_bytes(own_window_, x_.atom("_NET_WM_NAME"), x_.atom("UTF8_STRING"), "goldpipe");
    xcb_set_input_focus(x_.get(), XCB_INPUT_FOCUS_NONE, XCB_NONE, XCB_CURRENT_TIME);
    // Last, since Xwayland takes WM_S0 as the sign to admit programs.
    for (const char* const selection : {"_NET_WM_CM_S0", "WM_S0"})
        xcb_set_selection_owner(x_.get(), own_window_, x_.atom(selection), XCB_CURRENT_TIME);
}

void WindowManager::screen_changed() {
    const auto [width, height] = composer_.screen.extent;
    x_.set_words(x_.root, x_.atom("_NET_WORKAREA"), XCB_ATOM_CARDINAL,
                 {0, 0, static_cast<std::uint32_t>(width), static_cast<std::uint32_t>(height)});
    // X11 windows are measured in pixels, and this is how toolkits learn to draw larger.
    if (std::exchange(dpi_, composer_.screen.dpi) == composer_.screen.dpi) return;
    constexpr int kCursorSize = 24;
    x_.set_bytes(x_.root, XCB_ATOM_RESOURCE_MANAGER, XCB_ATOM_STRING,
                 "Xft.dpi:\t" + std::to_string(dpi_) + "\nXcursor.size:\t" +
                     std::to_string(static_cast<int>(kCursorSize * composer_.scale())) + '\n');
}

WindowManager::TopWindow* WindowManager::find(xcb_window_t id) {
    const auto found = windows_.find(id);
    return found != windows_.end() ? &found->second : nullptr;
}

template <typename Event>
void WindowManager::note_geometry(xcb_window_t id, const Event& event) {
    TopWindow* const window = find(id);
    if (window == nullptr) return;
    window->border = event.border_width;
    window->geometry = Rect::at(event.x, event.y, event.width, event.height);
    if (window->view) composer_.redraw();
}

void WindowManager::handle(int kind, const xcb_generic_event_t& event) {
    for (const auto& selection : selections_) selection->handle(kind, event);
    switch (kind) {
    case XCB_CREATE_NOTIFY: {
        const auto& created = as<xcb_create_notify_event_t>(event);
        windows_[created.window] = {};
        return note_geometry(created.window, created);
    }
    case XCB_CONFIGURE_NOTIFY: {
        const auto& changed = as<xcb_configure_notify_event_t>(event);
        return note_geometry(changed.window, changed);
    }
    case XCB_REPARENT_NOTIFY: {
        const auto& moved = as<xcb_reparent_notify_event_t>(event);
        return moved.parent == x_.root ? add_reparented(moved.window) : forget(moved.window);
    }
    case XCB_DESTROY_NOTIFY: return forget(as<xcb_destroy_notify_event_t>(event).window);
    case XCB_MAP_REQUEST: return manage(as<xcb_map_request_event_t>(event).window);
    case XCB_MAP_NOTIFY: {
        const auto& mapped = as<xcb_map_notify_event_t>(event);
        if (mapped.override_redirect != 0) show_unmanaged(mapped.window);
        return;
    }
    case XCB_UNMAP_NOTIFY: return hide(as<xcb_unmap_notify_event_t>(event).window);
    case XCB_CONFIGURE_REQUEST: return handle(as<xcb_configure_request_event_t>(event));
    case XCB_CLIENT_MESSAGE: return handle(as<xcb_client_message_event_t>(event));
    case XCB_PROPERTY_NOTIFY: {
        const auto& changed = as<xcb_property_notify_event_t>(event);
        const TopWindow* const window = find(changed.window);
        if (window != nullptr && window->managed) window->managed->property_changed(changed.atom);
        return;
    }
    default: return;
    }
}

void WindowManager::handle(const xcb_configure_request_event_t& request) {
    TopWindow* const window = find(request.window);
    if (window == nullptr) return;
    if (window->managed) return window->managed->handle(request);

    // It is not mapped yet, and may be as it likes. The map request may come before the news.
    std::array<int, 5> values{window->geometry.left, window->geometry.top, window->geometry.width(),
                              window->geometry.height(), window->border};
    const std::array<int, 5> asked{request.x, request.y, request.width, request.height,
                                   request.border_width};
    std::vector<int> granted;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if ((request.value_mask >> i & 1) != 0) granted.push_back(values[i] = asked[i]);
    }
    window->geometry = Rect::at(values[0], values[1], values[2], values[3]);
    xcb_configure_window(x_.get(), request.window, request.value_mask & ((1 << values.size()) - 1),
                         granted.data());
}

void WindowManager::handle(const xcb_client_message_event_t& message) {
    TopWindow* const window = find(message.window);
    if (window == nullptr) return;
    if (message.type == x_.atom("WL_SURFACE_ID")) {
        window->surface_id = message.data.data32[0];
        composer_.redraw();
    } else if (window->managed) {
        window->managed->handle(message);
    }
}

void WindowManager::add_reparented(xcb_window_t id) {
    windows_.try_emplace(id);
    x_.ask<xcb_get_geometry_reply_t>(xcb_get_geometry(x_.get(), id), [this, id](const auto* reply) {
        if (reply != nullptr) note_geometry(id, *reply);
    });
}

void WindowManager::forget(xcb_window_t id) {
    windows_.erase(id);
    composer_.redraw();
}

void WindowManager::manage(xcb_window_t id) {
    TopWindow* const window = find(id);
    if (window == nullptr || window->managed) return;
    if (window->geometry.is_empty()) {
        // It has just come from another parent, and its geometry is on its way.
        return x_.then([this, id] {
            if (find(id) != nullptr && !find(id)->geometry.is_empty()) manage(id);
        });
    }
    window->managed =
        std::make_shared<ManagedWindow>(composer_, x_, id, [this](xcb_window_t other) {
            return find(other) != nullptr ? find(other)->managed : nullptr;
        });
    window->view = window->managed->view;
    composer_.observers.push_back(window->managed);
    window->managed->manage(window->geometry);
}

void WindowManager::show_unmanaged(xcb_window_t id) {
    TopWindow* const window = find(id);
    if (window == nullptr) return;
    window->managed.reset();
    const std::shared_ptr<View> view = window->view = std::make_shared<View>();
    // It gets the keyboard only if no other window wants it, or it is a game that fills the screen.
    view->floats = view->takes_keys = true;
    view->on_focus = [this, id](bool has_keyboard) {
        if (has_keyboard)
            xcb_set_input_focus(x_.get(), XCB_INPUT_FOCUS_POINTER_ROOT, id, XCB_CURRENT_TIME);
    };
    composer_.scene.add(view);
    if (window->geometry.contains(Rect::of(composer_.screen.extent)))
        composer_.scene.activate(view);

    x_.read(id, x_.atom("_NET_WM_WINDOW_TYPE"), [this, id](const Property& type) {
        TopWindow* const shown = find(id);
        if (shown == nullptr || !shown->view || shown->managed || type.words().empty()) return;
        shown->view->takes_keys = type.has(x_.atom("_NET_WM_WINDOW_TYPE_NORMAL"));
        if (std::ranges::none_of(kMenuTypes, [&](auto name) { return type.has(x_.atom(name)); }))
            return;
        shown->menu = std::make_shared<Pointer::Menu>(
            Pointer::Menu{.client = composer_.x11_server, .view = shown->view});
        composer_.seat.pointer.menus.push_back(shown->menu);
    });
}

void WindowManager::hide(xcb_window_t id) {
    TopWindow* const window = find(id);
    if (window == nullptr) return;
    if (window->managed) window->managed->withdraw();
    *window = {.geometry = window->geometry, .border = window->border};
    composer_.redraw();
}

void WindowManager::arranging() {
    for (const std::shared_ptr<Surface>& surface : living(composer_.surfaces)) {
        TopWindow* const window = find(surface->x11_window);
        if (window != nullptr && window->view && surface->get() != nullptr &&
            (!window->cover || surface->shown.since > window->cover->shown.since))
            window->cover = surface;
    }
    for (auto& [id, window] : windows_) {
        if (window.view) pair(window);
    }
}

void WindowManager::pair(TopWindow& window) const {
    View& view = *window.view;
    // The number comes over one connection and the surface over another, so either may be first.
    wl_resource* const named = window.surface_id != 0 && composer_.x11_server != nullptr
                                   ? wl_client_get_object(composer_.x11_server, window.surface_id)
                                   : nullptr;
    if (named != nullptr &&
        wl_resource_instance_of(named, Surface::kInterface, &Surface::kRequests)) {
        view.surface = Resource::from<Surface>(named);
        window.surface_id = 0;
    }
    const std::shared_ptr<Surface> own = view.surface.lock();
    if (window.cover && window.cover->get() == nullptr && own &&
        own->shown.since > window.cover->shown.since)
        window.cover.reset();

    const Extent size{window.geometry.width(), window.geometry.height()};
    view.cover = window.cover && window.cover->has_picture() ? window.cover : nullptr;
    view.crop = view.cover ? Rect::of(size) : Rect();
    view.size = !view.cover ? Extent() : window.managed ? window.managed->shown_size() : size;
    view.is_visible = own && (view.cover || own->has_picture());
    if (window.managed) return;
    // Xwayland's picture has the border in it.
    view.x = window.geometry.left + (view.cover ? window.border : 0);
    view.y = window.geometry.top + (view.cover ? window.border : 0);
}

/// The server routes the pointer by its own stacking order, which therefore follows the scene's.
void WindowManager::showing(std::span<const Placed> /*scene*/) {
    std::vector<xcb_window_t> stack;
    xcb_window_t active = XCB_NONE;
    const bool has_keyboard = composer_.seat.keyboard.client() == composer_.x11_server;
    for (const std::shared_ptr<View>& view : composer_.scene.views()) {
        for (const auto& [id, window] : windows_) {
            if (window.view != view || !window.managed) continue;
            stack.push_back(id);
            if (window.managed->state().is_active) active = id;
        }
    }
    if (std::exchange(active_, active) != active) {
        x_.set_words(x_.root, x_.atom("_NET_ACTIVE_WINDOW"), XCB_ATOM_WINDOW, {active});
        if (!has_keyboard)
            xcb_set_input_focus(x_.get(), XCB_INPUT_FOCUS_NONE, XCB_NONE, XCB_CURRENT_TIME);
    }
    if (std::exchange(stack_, stack) == stack) return;
    // Each goes to the very bottom, so that the unmanaged ones stay on top.
    const std::uint32_t below = XCB_STACK_MODE_BELOW;
    std::for_each(stack.rbegin(), stack.rend(), [&](xcb_window_t id) {
        xcb_configure_window(x_.get(), id, XCB_CONFIG_WINDOW_STACK_MODE, &below);
    });
    for (const char* const list : {"_NET_CLIENT_LIST", "_NET_CLIENT_LIST_STACKING"})
        x_.set_words(x_.root, x_.atom(list), XCB_ATOM_WINDOW, stack);
}

}  // namespace goldpipe::compositor
