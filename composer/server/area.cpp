#include "composer/server/area.h"

#include <bit>
#include <cmath>

namespace goldpipe::compositor {

Area::Area(const Rect& rect) : Area() {
    const auto box = std::bit_cast<pixman_box32_t>(rect & kEverywhere);
    if (box.x1 < box.x2) pixman_region32_reset(&region_, &box);
}

Area& Area::operator|=(const Area& other) {
    pixman_region32_union(&region_, &region_, &other.region_);
    return *this;
}

Area& Area::operator&=(const Area& other) {
    pixman_region32_intersect(&region_, &region_, &other.region_);
    return *this;
}

Area& Area::operator-=(const Area& other) {
    pixman_region32_subtract(&region_, &region_, &other.region_);
    return *this;
}

void Area::coarsen(std::size_t most) {
    if (rect_count() > most) *this = bounds();
}

bool Area::contains(Point point) const {
    return bounds().contains(point.x, point.y) &&
           pixman_region32_contains_point(&region_, std::floor(point.x), std::floor(point.y),
                                          nullptr) != 0;
}

Rect Area::bounds() const {
    return is_empty() ? Rect() : std::bit_cast<Rect>(*pixman_region32_extents(&region_));
}

std::vector<Rect> Area::rects() const {
    int count = 0;
    const pixman_box32_t* const boxes = pixman_region32_rectangles(&region_, &count);
    std::vector<Rect> all(count);
    std::transform(boxes, boxes + count, all.begin(), std::bit_cast<Rect, pixman_box32_t>);
    return all;
}

}  // namespace goldpipe::compositor
