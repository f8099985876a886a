// Any set of pixels, as pixman keeps one.
#pragma once

#include <pixman.h>

#include <vector>

#include "transport/api/geometry.h"

namespace goldpipe::compositor {

class Area {
public:
    Area() { pixman_region32_init(&region_); }
    Area(const Rect& rect);
    Area(const Area& other) : Area() { pixman_region32_copy(&region_, &other.region_); }
    Area(Area&& other) noexcept : Area() { std::swap(region_, other.region_); }
    Area& operator=(Area other) noexcept {
        std::swap(region_, other.region_);
        return *this;
    }
    ~Area() { pixman_region32_fini(&region_); }

    Area& operator|=(const Area& other);
    Area& operator&=(const Area& other);
    Area& operator-=(const Area& other);
    friend Area operator&(Area one, const Area& other) { return one &= other; }
    friend Area operator-(Area one, const Area& other) { return one -= other; }

    /// Becomes its bounds if it has more than `most` rectangles. That suits damage.
    void coarsen(std::size_t most);

    [[nodiscard]] bool is_empty() const { return rect_count() == 0; }
    [[nodiscard]] bool contains(Point point) const;
    [[nodiscard]] bool contains(const Rect& rect) const { return (Area(rect) - *this).is_empty(); }
    [[nodiscard]] Rect bounds() const;
    [[nodiscard]] std::size_t rect_count() const { return pixman_region32_n_rects(&region_); }
    /// They do not overlap.
    [[nodiscard]] std::vector<Rect> rects() const;

private:
    pixman_region32_t region_;
};

}  // namespace goldpipe::compositor
