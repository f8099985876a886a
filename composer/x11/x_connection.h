// The window manager's connection to the X server. Once it has been set up nothing waits for an
// answer, since a program may have grabbed the server and itself be waiting for the composer.
#pragma once

#include <xcb/xcb.h>

#include <array>
#include <cstring>
#include <deque>
#include <map>
#include <string>

#include "composer/server/event_loop.h"

namespace goldpipe::compositor {

/// The value of a window's property. It is empty if there is none.
struct Property {
    /// Zero for one that it does not have.
    [[nodiscard]] std::uint32_t word(std::size_t index) const;
    [[nodiscard]] std::vector<std::uint32_t> words() const;
    [[nodiscard]] bool has(xcb_atom_t atom) const;

    xcb_atom_t type = XCB_NONE;
    std::string bytes;
    bool is_cut_short = false;
};

class XConnection {
public:
    /// `on_lost` may destroy it. Throws std::runtime_error.
    XConnection(wl_display* display, Descriptor socket, std::function<void()> on_lost);

    [[nodiscard]] xcb_connection_t* get() const { return connection_.get(); }
    /// One of those that x_connection.cpp lists.
    [[nodiscard]] xcb_atom_t atom(std::string_view name) const { return atoms_.at(name); }

    /// `on_reply` is called in the order of the requests, with null if this one failed.
    template <typename Reply, typename Cookie>
    void ask(Cookie cookie, std::function<void(const Reply*)> on_reply) {
        questions_.push_back({cookie.sequence, [on_reply = std::move(on_reply)](const void* reply) {
                                  on_reply(static_cast<const Reply*>(reply));
                              }});
    }
    /// Runs `work` after the replies to all that has been asked so far.
    void then(std::function<void()> work);

    void read(xcb_window_t window, xcb_atom_t name, std::function<void(Property)> on_value,
              std::size_t most_bytes = 8192, bool deletes = false);
    void set_words(xcb_window_t window, xcb_atom_t name, xcb_atom_t type,
                   const std::vector<std::uint32_t>& words) const;
    void set_bytes(xcb_window_t window, xcb_atom_t name, xcb_atom_t type,
                   std::string_view bytes) const;
    /// An unseen one, which hears of changes to its properties.
    [[nodiscard]] xcb_window_t create_window() const;
    void watch_properties(xcb_window_t window) const;

    template <typename Event>
    void send(xcb_window_t window, const Event& event, std::uint32_t mask = 0) const {
        std::array<char, 32> padded{};
        static_assert(sizeof(Event) <= padded.size());
        std::memcpy(padded.data(), &event, sizeof(event));
        xcb_send_event(get(), 0, window, mask, padded.data());
    }

    xcb_window_t root = XCB_NONE;
    std::function<void(int kind, const xcb_generic_event_t&)> on_event;

private:
    struct Question {
        unsigned sequence;
        std::function<void(const void*)> on_reply;
    };

    /// These two return false if nothing had come.
    bool deliver(xcb_generic_event_t* taken);
    bool take_one();
    void serve();

    const std::unique_ptr<xcb_connection_t, void (*)(xcb_connection_t*)> connection_;
    const std::function<void()> on_lost_;
    std::map<std::string_view, xcb_atom_t> atoms_;
    std::deque<Question> questions_;
    Watch watch_;
};

/// For an event whose kind is known.
template <typename Event>
const Event& as(const xcb_generic_event_t& event) {
    return reinterpret_cast<const Event&>(event);
}

}  // namespace goldpipe::compositor
