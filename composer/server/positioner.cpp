#include "composer/server/positioner.h"

#include <array>

namespace goldpipe::compositor {
namespace {

/// Anchors and gravities have the same numbers. This is how far across and down each one is.
Point direction(std::uint32_t number) {
    constexpr std::array<Point, 9> kDirections{
        {{0.5, 0.5}, {0.5, 0}, {0.5, 1}, {0, 0.5}, {1, 0.5}, {0, 0}, {0, 1}, {1, 0}, {1, 1}}};
    insist(number < kDirections.size(), XDG_POSITIONER_ERROR_INVALID_INPUT, "no such direction");
    return kDirections[number];
}

constexpr std::uint32_t kAdjustmentsInX =
    XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_SLIDE_X | XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_FLIP_X;
constexpr std::uint32_t kAdjustmentsInY =
    XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_SLIDE_Y | XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_FLIP_Y;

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
    const auto [width, height] = size_;
    double x = anchor_rect_.left + anchor_.x * anchor_rect_.width() + offset_.left +
               (gravity_.x - 1) * width;
    double y = anchor_rect_.top + anchor_.y * anchor_rect_.height() + offset_.top +
               (gravity_.y - 1) * height;
    const auto slid = [](double start, double length, double low, double high) {
        return std::max(low, std::min(start, high - length));
    };
    if ((adjustments_ & kAdjustmentsInX) != 0) x = slid(x, width, room.left, room.right);
    if ((adjustments_ & kAdjustmentsInY) != 0) y = slid(y, height, room.top, room.bottom);
    return Rect::at(x, y, width, height);
}

}  // namespace goldpipe::compositor
