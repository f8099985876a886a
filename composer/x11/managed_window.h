// An X11 window that the window manager looks after, by the rules of the ICCCM and of EWMH. It is
// not reparented, since the composer draws the frame.
#pragma once

#include "composer/shell/window.h"
#include "composer/x11/x_connection.h"

namespace goldpipe::compositor {

class ManagedWindow final : public Window, public std::enable_shared_from_this<ManagedWindow> {
public:
    using Lookup = std::function<std::shared_ptr<ManagedWindow>(xcb_window_t)>;

    /// `find` gives the others.
    ManagedWindow(Composer& composer, XConnection& x, xcb_window_t window, Lookup find);

    /// Reads its properties, and then places and maps it. `geometry` is what it was made with.
    void manage(const Rect& geometry);
    /// It has been unmapped.
    void withdraw() const;

    void property_changed(xcb_atom_t name);
    void handle(const xcb_configure_request_event_t& request);
    void handle(const xcb_client_message_event_t& message);

    /// Its size on the display, which is not the X window's if it has set a video mode.
    [[nodiscard]] Extent shown_size() const { return {place_.width(), place_.height()}; }

private:
    void propose(Extent size) override;
    void arranged(const Rect& place) override;
    void ask_to_close() override;

    void read(xcb_atom_t name);
    void adopt_properties();
    void map();
    void change_state(std::uint32_t action, xcb_atom_t first, xcb_atom_t second);
    void publish_state();
    void tell_geometry() const;
    void take_focus() const;
    /// False if the window does not take part in it.
    bool send_protocol(std::string_view name) const;
    /// How far below the position that it asks for its inside is to be.
    [[nodiscard]] int gravity_offset() const;
    [[nodiscard]] const Property& property(std::string_view name) const;
    [[nodiscard]] const Property& property(xcb_atom_t name) const;

    Composer& composer_;
    XConnection& x_;
    const xcb_window_t id_;
    const Lookup find_;
    std::map<xcb_atom_t, Property> properties_;
    bool is_mapped_ = false;
    Rect place_;
    Rect geometry_;                                        ///< As the server has it.
    std::optional<std::vector<std::uint32_t>> published_;  ///< Its _NET_WM_STATE.
    int published_bar_ = -1;
    bool has_focus_ = false;
};

}  // namespace goldpipe::compositor
