// xdg_toplevel, and what it has in common with a popup.
#pragma once

#include "composer/protocol/xdg-shell-server.h"
#include "composer/shell/window.h"

namespace goldpipe::compositor {

/// What an xdg_surface is for.
class XdgRole : public Resource {
public:
    using Resource::Resource;

    [[nodiscard]] virtual const std::shared_ptr<View>& get_view() const = 0;
    /// Sends the first configure sequence.
    virtual void introduce() = 0;
    virtual void committing() {}
    /// Its surface has a picture, for the first time if it `is_new`.
    virtual void show(Extent size, bool is_new) = 0;

    std::weak_ptr<Resource> xdg_surface;
    bool is_configured = false;
    std::uint32_t unanswered = 0;  ///< The serial of the last configure, until the client acks it.

protected:
    /// Ends a configure sequence.
    void end_configure();
};

class Toplevel : public XdgRole, public Window {
public:
    static constexpr const wl_interface* kInterface = &xdg_toplevel_interface;
    static const struct xdg_toplevel_interface kRequests;

    Toplevel(const Birth& birth) : XdgRole(birth), Window(birth.composer, true) {}

    [[nodiscard]] const std::shared_ptr<View>& get_view() const override { return view; }
    using Window::propose_again;

    /// Its zxdg_toplevel_decoration_v1, and that one's part of a configure sequence.
    std::weak_ptr<Resource> decoration;
    std::function<void()> configure_decoration;

private:
    void created() override;
    void introduce() override;
    void committing() override { set_limits(pending_limits_); }
    void show(Extent size, bool is_new) override;
    void propose(Extent size) override;
    void ask_to_close() override { send(xdg_toplevel_send_close); }

    void choose_parent(wl_resource* parent);
    void choose_title(const char* title) { set_title(title); }
    void move(wl_resource* /*seat*/, std::uint32_t /*serial*/) { start_drag(client(), 0); }
    void drag_edges(wl_resource* seat, std::uint32_t serial, std::uint32_t edges);
    template <Extent Limits::*Limit>
    void set_limit(int width, int height);
    template <bool Is>
    void maximise() {
        set_maximised(Is);
    }
    void enter_fullscreen(wl_resource* /*output*/) { set_fullscreen(true); }
    void leave_fullscreen() { set_fullscreen(false); }

    Limits pending_limits_;
};

}  // namespace goldpipe::compositor
