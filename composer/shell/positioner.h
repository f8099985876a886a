// xdg_positioner: where a popup goes.
#pragma once

#include "composer/protocol/xdg-shell-server.h"
#include "composer/server/resource.h"
#include "transport/api/geometry.h"

namespace goldpipe::compositor {

class Positioner : public Resource {
public:
    static constexpr const wl_interface* kInterface = &xdg_positioner_interface;
    static const struct xdg_positioner_interface kRequests;
    using Resource::Resource;

    /// Both are measured from the parent's window. To stay in `room`, the popup flips, slides or
    /// shrinks, as the client allows.
    [[nodiscard]] Rect place(const Rect& room) const;
    [[nodiscard]] bool is_complete() const { return size_ != Extent(); }

private:
    void set_size(int width, int height);
    void set_anchor_rect(int x, int y, int width, int height);
    void set_anchor(std::uint32_t anchor);
    void set_gravity(std::uint32_t gravity);
    void set_adjustments(std::uint32_t adjustments) { adjustments_ = adjustments; }
    void set_offset(int x, int y) { offset_ = Rect::at(x, y, 0, 0); }

    Extent size_;
    Rect anchor_rect_;
    Rect offset_;
    Point anchor_{0.5, 0.5};
    Point gravity_{0.5, 0.5};
    std::uint32_t adjustments_ = 0;
};

}  // namespace goldpipe::compositor
