// Keeps one of X11's selections and one of the seat's the same, as section 2 of the ICCCM says.
#pragma once

#include "composer/server/seat.h"
#include "composer/x11/x_connection.h"

namespace goldpipe::compositor {

class SelectionBridge final : public SeatObserver,
                              public std::enable_shared_from_this<SelectionBridge> {
public:
    /// The most that passes between an X11 program and a Wayland one.
    static constexpr std::size_t kMostBytes = 64 << 20;

    SelectionBridge(Composer& composer, Selection& selection, XConnection& x, xcb_atom_t name);
    SelectionBridge(const SelectionBridge&) = delete;
    SelectionBridge& operator=(const SelectionBridge&) = delete;
    ~SelectionBridge() override;

    /// It waits for the server, so it is part of setting up.
    void start();
    void handle(int kind, const xcb_generic_event_t& event);

private:
    class Foreign;

    /// From an X11 program. Each has a window of its own, so that they cannot be confused.
    struct Download {
        std::function<void(const Property&)> on_end;
        std::string bytes;
        bool is_in_parts = false;
    };
    /// To one, in parts.
    struct Upload {
        xcb_selection_request_event_t request;
        xcb_atom_t type;
        std::string bytes;
        std::size_t sent = 0;
    };

    void owner_changed(xcb_window_t owner, xcb_timestamp_t time);
    void adopt_targets(const Property& targets);
    void download(xcb_atom_t target, std::function<void(const Property&)> on_end);
    void take_part(xcb_window_t window);
    void end_download(xcb_window_t window, const Property& result);

    void selection_changed(Selection& selection) override;
    void answer(xcb_selection_request_event_t request);
    void upload(const xcb_selection_request_event_t& request, std::string bytes);
    void send_part(const xcb_property_notify_event_t& taken);
    void notify(const xcb_selection_request_event_t& request, bool is_granted) const;

    Composer& composer_;
    Selection& selection_;
    XConnection& x_;
    const xcb_atom_t name_;
    const xcb_window_t window_;
    int owner_event_ = -1;
    std::uint64_t changes_ = 0;                    ///< Tells whether an answer is still of use.
    std::shared_ptr<Data> foreign_;                ///< While an X11 program owns it.
    std::map<xcb_atom_t, std::string> own_types_;  ///< While the bridge does.
    xcb_timestamp_t owned_since_ = XCB_CURRENT_TIME;
    std::map<xcb_window_t, Download> downloads_;
    std::deque<Upload> uploads_;
};

}  // namespace goldpipe::compositor
