// Makes a view of each child of the X server's root, and pairs it with the surface in which
// Xwayland sends its picture.
#pragma once

#include "composer/server/pointer.h"
#include "composer/x11/managed_window.h"
#include "composer/x11/selection_bridge.h"

namespace goldpipe::compositor {

class WindowManager final : public ScreenObserver {
public:
    /// The server must be ready, and have no other client. It admits others once this returns.
    WindowManager(Composer& composer, XConnection& x, const std::string& display_name);
    WindowManager(const WindowManager&) = delete;
    WindowManager& operator=(const WindowManager&) = delete;
    ~WindowManager() override;

private:
    struct TopWindow {
        Rect geometry;  ///< Its corner is the border's, and its size the inside's.
        int border = 0;
        std::uint32_t surface_id = 0;
        std::shared_ptr<Surface> cover;
        std::shared_ptr<View> view;              ///< Null while it is unmapped.
        std::shared_ptr<ManagedWindow> managed;  ///< Null for one that places itself.
        std::shared_ptr<Pointer::Menu> menu;
    };

    void announce_itself(const std::string& display_name);
    void handle(int kind, const xcb_generic_event_t& event);
    void handle(const xcb_configure_request_event_t& request);
    void handle(const xcb_client_message_event_t& message);
    template <typename Event>
    void note_geometry(xcb_window_t id, const Event& event);
    void add_reparented(xcb_window_t id);
    void forget(xcb_window_t id);
    void manage(xcb_window_t id);
    void show_unmanaged(xcb_window_t id);
    void hide(xcb_window_t id);
    [[nodiscard]] TopWindow* find(xcb_window_t id);

    void arranging() override;
    void pair(TopWindow& window) const;
    void showing(std::span<const Placed> scene) override;
    void screen_changed() override;

    Composer& composer_;
    XConnection& x_;
    const xcb_window_t own_window_;
    std::array<std::shared_ptr<SelectionBridge>, 2> selections_;
    std::map<xcb_window_t, TopWindow> windows_;
    std::vector<xcb_window_t>
        stack_;  ///< The managed ones from the bottom up, as the server has them.
    xcb_window_t active_ = XCB_NONE;
    std::uint32_t dpi_ = 0;
};

}  // namespace goldpipe::compositor
