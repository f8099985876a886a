#include "composer/shell/positioner.h"

#include <array>
#include <cmath>

namespace goldpipe::compositor {
namespace {

/// Anchors and gravities have the same numbers. This is how far across and down each one is.
Point direction(std::uint32_t number) {
    constexpr std::array<Point, 9> kDirections{
        {{0.5, 0.5}, {0.5, 0}, {0.5, 1}, {0, 0.5}, {1, 0.5}, {0, 0}, {0, 1}, {1, 0}, {1, 1}}};
    insist(number < kDirections.size(), XDG_POSITIONER_ERROR_INVALID_INPUT, "no such direction");
    return kDirections[number];
}

/// A positioner along one axis.
struct Axis {
    /// The popup's two edges, kept between `low` and `high` as far as it allows.
    [[nodiscard]] std::pair<double, double> place(double low, double high) const {
        const auto fits = [&](double at) { return low <= at && at + length <= high; };
        double start = std::lerp<double>(from, to, anchor) + offset + (gravity - 1) * length;
        const double flipped = std::lerp<double>(to, from, anchor) - offset - gravity * length;
        if (may_flip && !fits(start) && fits(flipped)) start = flipped;
        if (may_slide) start = std::max(low, std::min(start, high - length));
        if (may_shrink && start < high && start + length > low)
            return {std::max(start, low), std::min(start + length, high)};
        return {start, start + length};
    }

    int from, to;  ///< Of the anchor rectangle.
    double anchor, gravity;
    int offset, length;
    bool may_flip, may_slide, may_shrink;
};

}  // namespace

const struct xdg_positioner_interface Positioner::kRequests {
    on<&Positioner::destroy>, on<&Positioner::set_size>, on<&Positioner::set_anchor_rect>,
        on<&Positioner::set_anchor>, on<&Positioner::set_gravity>, on<&Positioner::set_adjustments>,
        on<&Positioner::set_offset>
};

void Positioner::set_size(int width, int height) {
    insist(width > 0 && height > 0, XDG_POSITIONER_ERROR_INVALID_INPUT, "a size is positive");
    size_ = {width, height};
}

void Positioner::set_anchor_rect(int x, int y, int width, int height) {
    insist(width >= 0 && height >= 0, XDG_POSITIONER_ERROR_INVALID_INPUT, "a size is not negative");
    anchor_rect_ = Rect::at(x, y, width, height);
}

void Positioner::set_anchor(std::uint32_t anchor) {
    anchor_ = direction(anchor);
}

void Positioner::set_gravity(std::uint32_t gravity) {
    gravity_ = direction(gravity);
}

Rect Positioner::place(const Rect& room) const {
    const auto may = [this](std::uint32_t adjustment) { return (adjustments_ & adjustment) != 0; };
    const Axis across{anchor_rect_.left,
                      anchor_rect_.right,
                      anchor_.x,
                      gravity_.x,
                      offset_.left,
                      size_.width,
                      may(XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_FLIP_X),
                      may(XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_SLIDE_X),
                      may(XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_RESIZE_X)};
    const Axis down{anchor_rect_.top,
                    anchor_rect_.bottom,
                    anchor_.y,
                    gravity_.y,
                    offset_.top,
                    size_.height,
                    may(XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_FLIP_Y),
                    may(XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_SLIDE_Y),
                    may(XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_RESIZE_Y)};
    const auto [left, right] = across.place(room.left, room.right);
    const auto [top, bottom] = down.place(room.top, room.bottom);
    return Rect::at(left, top, right - left, bottom - top);
}

}  // namespace goldpipe::compositor
