#include "composer/x11/x_connection.h"

#include <xcb/xcbext.h>

#include "gralloc_goldfish/hardware/status.h"
#include "transport/api/word_list.h"

namespace goldpipe::compositor {
namespace {

const std::vector<std::string>& atom_names() {
    static const std::vector<std::string> names = split_words(
        "CLIPBOARD INCR TARGETS TEXT TIMESTAMP UTF8_STRING WL_SURFACE_ID WM_DELETE_WINDOW "
        "WM_PROTOCOLS WM_S0 WM_STATE WM_TAKE_FOCUS _GOLDPIPE_SELECTION _MOTIF_WM_HINTS "
        "_NET_ACTIVE_WINDOW _NET_CLIENT_LIST _NET_CLIENT_LIST_STACKING _NET_CLOSE_WINDOW "
        "_NET_CURRENT_DESKTOP _NET_FRAME_EXTENTS _NET_NUMBER_OF_DESKTOPS _NET_SUPPORTED "
        "_NET_SUPPORTING_WM_CHECK _NET_WM_CM_S0 _NET_WM_MOVERESIZE _NET_WM_NAME _NET_WM_PID "
        "_NET_WM_STATE "
        "_NET_WM_STATE_FOCUSED _NET_WM_STATE_FULLSCREEN _NET_WM_STATE_MAXIMIZED_HORZ "
        "_NET_WM_STATE_MAXIMIZED_VERT _NET_WM_WINDOW_TYPE _NET_WM_WINDOW_TYPE_COMBO "
        "_NET_WM_WINDOW_TYPE_DIALOG _NET_WM_WINDOW_TYPE_DROPDOWN_MENU _NET_WM_WINDOW_TYPE_NORMAL "
        "_NET_WM_WINDOW_TYPE_POPUP_MENU _NET_WM_WINDOW_TYPE_SPLASH _NET_WORKAREA "
        "_XWAYLAND_RANDR_EMU_MONITOR_RECTS");
    return names;
}

template <typename T>
std::unique_ptr<T, void (*)(void*)> owned(T* reply) {
    return {reply, std::free};
}

xcb_connection_t* connect_over(Descriptor socket) {
    xcb_connection_t* const connection = xcb_connect_to_fd(socket.release(), nullptr);
    if (xcb_connection_has_error(connection) == 0) return connection;
    xcb_disconnect(connection);
    throw std::runtime_error("the window manager cannot connect to Xwayland");
}

}  // namespace

std::uint32_t Property::word(std::size_t index) const {
    std::uint32_t value = 0;
    if (index < bytes.size() / 4) std::memcpy(&value, bytes.data() + 4 * index, 4);
    return value;
}

std::vector<std::uint32_t> Property::words() const {
    std::vector<std::uint32_t> all(bytes.size() / 4);
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = word(i);
    return all;
}

bool Property::has(xcb_atom_t atom) const {
    return std::ranges::count(words(), atom) != 0;
}

XConnection::XConnection(wl_display* display, Descriptor socket, std::function<void()> on_lost)
    : connection_(connect_over(std::move(socket)), xcb_disconnect),
      on_lost_(std::move(on_lost)),
      watch_(display, xcb_get_file_descriptor(get()), [this] { serve(); }) {
    root = xcb_setup_roots_iterator(xcb_get_setup(get())).data->root;
    std::vector<xcb_intern_atom_cookie_t> cookies;
    for (const std::string& name : atom_names())
        cookies.push_back(xcb_intern_atom(get(), 0, name.size(), name.data()));
    for (std::size_t i = 0; i < cookies.size(); ++i) {
        const auto reply = owned(xcb_intern_atom_reply(get(), cookies[i], nullptr));
        atoms_[atom_names()[i]] = reply ? reply->atom : XCB_NONE;
    }
    xcb_get_maximum_request_length(get());  // It waits, but only the first time.
    // So requests need no flush of their own, and nothing that xcb has read lies unseen.
    watch_.follow_all_work();
}

bool XConnection::deliver(xcb_generic_event_t* taken) {
    const auto event = owned(taken);
    // An error means only that a window went before the request reached it.
    if (event && event->response_type != 0) on_event(event->response_type & 0x7f, *event);
    return event != nullptr;
}

bool XConnection::take_one() {
    if (deliver(xcb_poll_for_event(get()))) return true;
    if (questions_.empty()) return false;
    void* reply = nullptr;
    xcb_generic_error_t* error = nullptr;
    // In looking for the reply, xcb may read events.
    if (xcb_poll_for_reply(get(), questions_.front().sequence, &reply, &error) == 0)
        return deliver(xcb_poll_for_queued_event(get()));
    std::free(error);
    const Question question = std::move(questions_.front());
    questions_.pop_front();
    question.on_reply(owned(reply).get());
    return true;
}

void XConnection::serve() {
    for (bool has_more = true; has_more && xcb_connection_has_error(get()) == 0;) {
        xcb_flush(get());
        android::status_of([&] { has_more = take_one(); });
    }
    if (xcb_connection_has_error(get()) == 0) return;
    const std::function<void()> on_lost = on_lost_;
    on_lost();
}

void XConnection::then(std::function<void()> work) {
    ask<xcb_get_input_focus_reply_t>(xcb_get_input_focus(get()),
                                     [work = std::move(work)](const auto*) { work(); });
}

void XConnection::read(xcb_window_t window, xcb_atom_t name, std::function<void(Property)> on_value,
                       std::size_t most_bytes, bool deletes) {
    ask<xcb_get_property_reply_t>(
        xcb_get_property(get(), deletes, window, name, XCB_ATOM_ANY, 0, most_bytes / 4),
        [on_value = std::move(on_value)](const xcb_get_property_reply_t* reply) {
            if (reply == nullptr) return on_value({});
            on_value({reply->type,
                      std::string(static_cast<const char*>(xcb_get_property_value(reply)),
                                  xcb_get_property_value_length(reply)),
                      reply->bytes_after != 0});
        });
}

void XConnection::set_words(xcb_window_t window, xcb_atom_t name, xcb_atom_t type,
                            const std::vector<std::uint32_t>& words) const {
    xcb_change_property(get(), XCB_PROP_MODE_REPLACE, window, name, type, 32, words.size(),
                        words.data());
}

void XConnection::set_bytes(xcb_window_t window, xcb_atom_t name, xcb_atom_t type,
                            std::string_view bytes) const {
    xcb_change_property(get(), XCB_PROP_MODE_REPLACE, window, name, type, 8, bytes.size(),
                        bytes.data());
}

xcb_window_t XConnection::create_window() const {
    const xcb_window_t window = xcb_generate_id(get());
    const std::array<std::uint32_t, 2> values{1, XCB_EVENT_MASK_PROPERTY_CHANGE};
    xcb_create_window(get(), 0, window, root, -1, -1, 1, 1, 0, XCB_WINDOW_CLASS_INPUT_ONLY,
                      XCB_COPY_FROM_PARENT, XCB_CW_OVERRIDE_REDIRECT | XCB_CW_EVENT_MASK,
                      values.data());
    return window;
}

void XConnection::watch_properties(xcb_window_t window) const {
    const std::uint32_t mask = XCB_EVENT_MASK_PROPERTY_CHANGE;
    if (window != root) xcb_change_window_attributes(get(), window, XCB_CW_EVENT_MASK, &mask);
}

}  // namespace goldpipe::compositor
