#include "composer/x11/managed_window.h"

#include "composer/server/composer.h"
#include "composer/server/text.h"

namespace goldpipe::compositor {
namespace {

/// WM_NORMAL_HINTS, as section 4.1.2.3 of the ICCCM lays it out.
struct SizeHints {
    enum Flag : std::uint32_t {
        kUsersPosition = 1,
        kProgramsPosition = 4,
        kLeast = 16,
        kMost = 32,
        kStep = 64,
        kBase = 256,
        kGravity = 512,
    };

    [[nodiscard]] bool has(Flag flag) const { return (property.word(0) & flag) != 0; }
    [[nodiscard]] Extent pair(Flag flag, std::size_t index) const {
        const auto side = [&](std::size_t at) { return std::max<int>(property.word(at), 0); };
        return has(flag) ? Extent{side(index), side(index + 1)} : Extent();
    }
    [[nodiscard]] Window::Limits limits() const {
        const Extent least = pair(kLeast, 5);
        const Extent base = pair(kBase, 15);
        return {has(kLeast) ? least : base, pair(kMost, 7), has(kBase) ? base : least,
                pair(kStep, 9)};
    }
    [[nodiscard]] std::uint32_t gravity() const {
        return has(kGravity) ? property.word(17) : std::uint32_t{XCB_GRAVITY_NORTH_WEST};
    }

    const Property& property;
};

/// The values of WM_STATE.
enum : std::uint32_t { kWithdrawn = 0, kNormal = 1 };

/// By the directions of _NET_WM_MOVERESIZE, of which the last is a move.
constexpr std::array<std::uint32_t, 9> kDraggedEdges{kTopEdge | kLeftEdge,
                                                     kTopEdge,
                                                     kTopEdge | kRightEdge,
                                                     kRightEdge,
                                                     kBottomEdge | kRightEdge,
                                                     kBottomEdge,
                                                     kBottomEdge | kLeftEdge,
                                                     kLeftEdge,
                                                     0};

std::array<xcb_atom_t, 10> followed_properties(const XConnection& x) {
    return {XCB_ATOM_WM_NAME,
            XCB_ATOM_WM_HINTS,
            XCB_ATOM_WM_NORMAL_HINTS,
            XCB_ATOM_WM_TRANSIENT_FOR,
            x.atom("WM_PROTOCOLS"),
            x.atom("_MOTIF_WM_HINTS"),
            x.atom("_NET_WM_NAME"),
            x.atom("_NET_WM_PID"),
            x.atom("_NET_WM_WINDOW_TYPE"),
            x.atom("_XWAYLAND_RANDR_EMU_MONITOR_RECTS")};
}

bool wants_input(const Property& hints) {
    constexpr std::uint32_t kHasInputField = 1;
    return (hints.word(0) & kHasInputField) == 0 || hints.word(1) != 0;
}

bool wants_frame(const Property& motif_hints) {
    constexpr std::uint32_t kHasDecorationsField = 2;
    constexpr std::uint32_t kAllOrTitle = 1 | 8;
    return (motif_hints.word(0) & kHasDecorationsField) == 0 ||
           (motif_hints.word(2) & kAllOrTitle) != 0;
}

}  // namespace

ManagedWindow::ManagedWindow(Composer& composer, XConnection& x, xcb_window_t window, Lookup find)
    : Window(composer, false), composer_(composer), x_(x), id_(window), find_(std::move(find)) {}

const Property& ManagedWindow::property(xcb_atom_t name) const {
    static const Property kNone;
    const auto found = properties_.find(name);
    return found != properties_.end() ? found->second : kNone;
}

const Property& ManagedWindow::property(std::string_view name) const {
    return property(x_.atom(name));
}

void ManagedWindow::read(xcb_atom_t name) {
    x_.read(id_, name, [self = weak_from_this(), name](Property value) {
        const std::shared_ptr<ManagedWindow> window = self.lock();
        if (!window) return;
        window->properties_[name] = std::move(value);
        if (window->is_mapped_) window->adopt_properties();
    });
}

void ManagedWindow::property_changed(xcb_atom_t name) {
    if (std::ranges::count(followed_properties(x_), name) != 0) read(name);
}

void ManagedWindow::manage(const Rect& geometry) {
    geometry_ = geometry;
    x_.watch_properties(id_);
    for (const xcb_atom_t name : followed_properties(x_)) read(name);
    read(x_.atom("_NET_WM_STATE"));
    x_.then([self = weak_from_this()] {
        if (const auto window = self.lock()) window->map();
    });
}

void ManagedWindow::adopt_properties() {
    const Property& name = property("_NET_WM_NAME").type != XCB_NONE ? property("_NET_WM_NAME")
                                                                     : property(XCB_ATOM_WM_NAME);
    set_title(name.type == x_.atom("UTF8_STRING") ? name.bytes : latin1_to_utf8(name.bytes));
    view->x11_process = static_cast<pid_t>(property("_NET_WM_PID").word(0));
    set_limits(SizeHints{property(XCB_ATOM_WM_NORMAL_HINTS)}.limits());
    const auto parent = find_(property(XCB_ATOM_WM_TRANSIENT_FOR).word(0));
    if (view->parent.lock() != (parent ? parent->view : nullptr)) set_parent(parent.get());
    view->takes_keys = wants_input(property(XCB_ATOM_WM_HINTS)) ||
                       property("WM_PROTOCOLS").has(x_.atom("WM_TAKE_FOCUS"));
    set_framed(wants_frame(property("_MOTIF_WM_HINTS")) &&
               !property("_NET_WM_WINDOW_TYPE").has(x_.atom("_NET_WM_WINDOW_TYPE_SPLASH")));
}

int ManagedWindow::gravity_offset() const {
    const std::uint32_t gravity = SizeHints{property(XCB_ATOM_WM_NORMAL_HINTS)}.gravity();
    if (gravity <= XCB_GRAVITY_NORTH_EAST) return bar_height();
    return gravity <= XCB_GRAVITY_EAST ? bar_height() / 2 : 0;
}

void ManagedWindow::map() {
    adopt_properties();
    const Rect asked = geometry_;
    const SizeHints hints{property(XCB_ATOM_WM_NORMAL_HINTS)};
    // Many programs claim to have chosen a position that is only the default.
    const bool has_position =
        hints.has(SizeHints::kUsersPosition) ||
        (hints.has(SizeHints::kProgramsPosition) && (asked.left | asked.top) != 0);
    is_mapped_ = true;
    place({asked.width(), asked.height()},
          has_position ? std::optional(Point{1.0 * asked.left, 1.0 * asked.top + gravity_offset()})
                       : std::nullopt);
    for (const xcb_atom_t state : property("_NET_WM_STATE").words()) change_state(1, state, state);
    publish_state();
    x_.set_words(id_, x_.atom("WM_STATE"), x_.atom("WM_STATE"), {kNormal, XCB_NONE});
    xcb_map_window(x_.get(), id_);
    activate();
}

void ManagedWindow::withdraw() const {
    x_.set_words(id_, x_.atom("WM_STATE"), x_.atom("WM_STATE"), {kWithdrawn, XCB_NONE});
    xcb_delete_property(x_.get(), id_, x_.atom("_NET_WM_STATE"));
}

void ManagedWindow::propose(Extent size) {
    if (!is_mapped_) return;
    publish_state();
    if (std::exchange(has_focus_, state().is_active) != state().is_active && has_focus_)
        take_focus();
    if (size != Extent()) resize(size, true);
}

void ManagedWindow::publish_state() {
    std::vector<std::uint32_t> atoms;
    if (state().is_active) atoms.push_back(x_.atom("_NET_WM_STATE_FOCUSED"));
    if (state().is_fullscreen) atoms.push_back(x_.atom("_NET_WM_STATE_FULLSCREEN"));
    if (state().is_maximised) {
        atoms.push_back(x_.atom("_NET_WM_STATE_MAXIMIZED_HORZ"));
        atoms.push_back(x_.atom("_NET_WM_STATE_MAXIMIZED_VERT"));
    }
    if (std::exchange(published_, atoms) != atoms)
        x_.set_words(id_, x_.atom("_NET_WM_STATE"), XCB_ATOM_ATOM, atoms);
}

void ManagedWindow::arranged(const Rect& place) {
    const int bar = state().is_fullscreen ? 0 : bar_height();
    if (std::exchange(published_bar_, bar) != bar) {
        x_.set_words(id_, x_.atom("_NET_FRAME_EXTENTS"), XCB_ATOM_CARDINAL,
                     {0, 0, static_cast<std::uint32_t>(bar), 0});
    }
    // Xwayland stretches a fullscreen window that has exactly the size of its program's video mode.
    const Property& mode = property("_XWAYLAND_RANDR_EMU_MONITOR_RECTS");
    const Rect emulated = Rect::at(0, 0, mode.word(2), mode.word(3)) & place;
    const Rect geometry = state().is_fullscreen && !emulated.is_empty() ? emulated : place;
    const bool is_first = std::exchange(place_, place).is_empty();
    if (std::exchange(geometry_, geometry) == geometry && !is_first) return;

    const std::array values{geometry.left, geometry.top, geometry.width(), geometry.height(), 0};
    xcb_configure_window(x_.get(), id_,
                         XCB_CONFIG_WINDOW_X | XCB_CONFIG_WINDOW_Y | XCB_CONFIG_WINDOW_WIDTH |
                             XCB_CONFIG_WINDOW_HEIGHT | XCB_CONFIG_WINDOW_BORDER_WIDTH,
                         values.data());
    tell_geometry();
}

/// The ICCCM has this sent after a move, and in answer to a request that changes nothing.
void ManagedWindow::tell_geometry() const {
    x_.send(id_,
            xcb_configure_notify_event_t{.response_type = XCB_CONFIGURE_NOTIFY,
                                         .event = id_,
                                         .window = id_,
                                         .x = static_cast<std::int16_t>(geometry_.left),
                                         .y = static_cast<std::int16_t>(geometry_.top),
                                         .width = static_cast<std::uint16_t>(geometry_.width()),
                                         .height = static_cast<std::uint16_t>(geometry_.height())},
            XCB_EVENT_MASK_STRUCTURE_NOTIFY);
}

void ManagedWindow::handle(const xcb_configure_request_event_t& request) {
    const auto asked = [&](std::uint16_t field, int value, int otherwise) {
        return (request.value_mask & field) != 0 ? value : otherwise;
    };
    const int offset = is_mapped_ ? gravity_offset() : 0;
    const Rect before = geometry_;
    const Rect wanted =
        Rect::at(asked(XCB_CONFIG_WINDOW_X, request.x, before.left),
                 asked(XCB_CONFIG_WINDOW_Y, request.y + offset, before.top),
                 std::clamp(asked(XCB_CONFIG_WINDOW_WIDTH, request.width, before.width()), 1,
                            kLargestBufferSide),
                 std::clamp(asked(XCB_CONFIG_WINDOW_HEIGHT, request.height, before.height()), 1,
                            kLargestBufferSide));
    if (!is_mapped_) {
        geometry_ = wanted;
        return;
    }
    if (!fills_screen() && !state().is_resizing) {
        resize({wanted.width(), wanted.height()}, true);
        move_to({1.0 * wanted.left,
                 1.0 * std::max(wanted.top, bar_height() > 0 ? bar_height() : wanted.top)});
    }
    if (asked(XCB_CONFIG_WINDOW_STACK_MODE, request.stack_mode, -1) == XCB_STACK_MODE_ABOVE) {
        composer_.scene.raise(view);
        composer_.redraw();
    }
    if (geometry_ == before) tell_geometry();
}

void ManagedWindow::handle(const xcb_client_message_event_t& message) {
    const std::uint32_t* const words = message.data.data32;
    if (!is_mapped_) {
        // Its program has no way to know that it is not mapped yet.
        return x_.then([self = weak_from_this(), message] {
            if (const auto window = self.lock()) window->handle(message);
        });
    }
    if (message.type == x_.atom("_NET_WM_STATE")) return change_state(words[0], words[1], words[2]);
    if (message.type == x_.atom("_NET_ACTIVE_WINDOW")) return activate();
    if (message.type == x_.atom("_NET_CLOSE_WINDOW")) return ask_to_close();
    if (message.type == x_.atom("_NET_WM_MOVERESIZE") && words[2] < kDraggedEdges.size())
        start_drag(composer_.x11_server, kDraggedEdges[words[2]]);
}

void ManagedWindow::change_state(std::uint32_t action, xcb_atom_t first, xcb_atom_t second) {
    constexpr std::uint32_t kAdd = 1;
    constexpr std::uint32_t kToggle = 2;
    const auto names = [&](const char* name) {
        return first == x_.atom(name) || second == x_.atom(name);
    };
    const auto next = [&](bool now) { return action == kToggle ? !now : action == kAdd; };
    if (names("_NET_WM_STATE_FULLSCREEN")) set_fullscreen(next(state().is_fullscreen));
    if (names("_NET_WM_STATE_MAXIMIZED_HORZ") || names("_NET_WM_STATE_MAXIMIZED_VERT"))
        set_maximised(next(state().is_maximised));
}

bool ManagedWindow::send_protocol(std::string_view name) const {
    if (!property("WM_PROTOCOLS").has(x_.atom(name))) return false;
    x_.send(id_, xcb_client_message_event_t{.response_type = XCB_CLIENT_MESSAGE,
                                            .format = 32,
                                            .window = id_,
                                            .type = x_.atom("WM_PROTOCOLS"),
                                            .data = {.data32 = {x_.atom(name), XCB_CURRENT_TIME}}});
    return true;
}

void ManagedWindow::take_focus() const {
    if (wants_input(property(XCB_ATOM_WM_HINTS)))
        xcb_set_input_focus(x_.get(), XCB_INPUT_FOCUS_POINTER_ROOT, id_, XCB_CURRENT_TIME);
    send_protocol("WM_TAKE_FOCUS");
}

void ManagedWindow::ask_to_close() {
    if (!send_protocol("WM_DELETE_WINDOW")) xcb_kill_client(x_.get(), id_);
}

}  // namespace goldpipe::compositor
