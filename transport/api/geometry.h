// Rectangles on a buffer or a display, and the eight ways to turn one. The origin is the top left.
#pragma once

#include <algorithm>
#include <cstdint>

namespace goldpipe {

struct Extent {
    std::int32_t width = 0;
    std::int32_t height = 0;

    bool operator==(const Extent&) const = default;
};

/// Holds the pixels from (left, top) up to, but not including, (right, bottom).
struct Rect {
    std::int32_t left = 0;
    std::int32_t top = 0;
    std::int32_t right = 0;
    std::int32_t bottom = 0;

    static constexpr Rect of(Extent extent) { return {0, 0, extent.width, extent.height}; }
    /// From numbers that may be anything: what does not fit is cut off.
    static constexpr Rect at(std::int64_t x, std::int64_t y, std::int64_t width,
                             std::int64_t height) {
        const auto fit = [](std::int64_t value) {
            constexpr std::int64_t kFarthest = (1 << 30) - 1;  // So that a width cannot overflow.
            return static_cast<std::int32_t>(std::clamp(value, -kFarthest, kFarthest));
        };
        return {fit(x), fit(y), fit(x + width), fit(y + height)};
    }

    [[nodiscard]] constexpr std::int32_t width() const { return right - left; }
    [[nodiscard]] constexpr std::int32_t height() const { return bottom - top; }
    [[nodiscard]] constexpr bool is_empty() const { return left >= right || top >= bottom; }

    [[nodiscard]] constexpr bool contains(const Rect& other) const {
        return left <= other.left && top <= other.top && other.right <= right &&
               other.bottom <= bottom;
    }
    [[nodiscard]] constexpr bool contains(double x, double y) const {
        return left <= x && x < right && top <= y && y < bottom;
    }

    /// The overlap.
    friend constexpr Rect operator&(const Rect& one, const Rect& other) {
        const Rect overlap{std::max(one.left, other.left), std::max(one.top, other.top),
                           std::min(one.right, other.right), std::min(one.bottom, other.bottom)};
        return overlap.is_empty() ? Rect() : overlap;
    }
    /// The smallest that holds both.
    friend constexpr Rect operator|(const Rect& one, const Rect& other) {
        if (one.is_empty() || other.is_empty()) return one.is_empty() ? other : one;
        return {std::min(one.left, other.left), std::min(one.top, other.top),
                std::max(one.right, other.right), std::max(one.bottom, other.bottom)};
    }
    bool operator==(const Rect&) const = default;
};

inline constexpr Rect kEverywhere = Rect::at(INT32_MIN, INT32_MIN, UINT32_MAX, UINT32_MAX);

/// A part of a buffer, whose edges may lie inside pixels.
struct Crop {
    float left = 0;
    float top = 0;
    float right = 0;
    float bottom = 0;

    static constexpr Crop of(const Rect& rect) {
        return {static_cast<float>(rect.left), static_cast<float>(rect.top),
                static_cast<float>(rect.right), static_cast<float>(rect.bottom)};
    }
};

struct Point {
    double x = 0;
    double y = 0;

    bool operator==(const Point&) const = default;
};

/// Android's HAL_TRANSFORM_* bits: first the flips, then a quarter turn clockwise.
enum class Transform : std::uint32_t {
    kNone = 0,
    kFlipH = 1,
    kFlipV = 2,
    kRotate180 = 3,
    kRotate90 = 4,
    kFlipHRotate90 = 5,
    kFlipVRotate90 = 6,
    kRotate270 = 7,
};
inline constexpr std::uint32_t kTransformCount = 8;

constexpr bool has(Transform transform, Transform bit) {
    return (static_cast<std::uint32_t>(transform) & static_cast<std::uint32_t>(bit)) != 0;
}

constexpr Extent turned(Extent extent, Transform transform) {
    return has(transform, Transform::kRotate90) ? Extent{extent.height, extent.width} : extent;
}

/// Where a point of the transformed picture came from. Both run from 0 to 1 across the picture.
constexpr Point origin_of(Point point, Transform transform) {
    if (has(transform, Transform::kRotate90)) point = {point.y, 1 - point.x};
    if (has(transform, Transform::kFlipH)) point.x = 1 - point.x;
    if (has(transform, Transform::kFlipV)) point.y = 1 - point.y;
    return point;
}

/// The one transform that does what `first` and then `second` do.
constexpr Transform combined(Transform first, Transform second) {
    constexpr Point kProbe{0.125, 0.25};  // No two transforms take it to the same place.
    std::uint32_t both = 0;
    while (origin_of(kProbe, Transform{both}) != origin_of(origin_of(kProbe, second), first))
        ++both;
    return Transform{both};
}

}  // namespace goldpipe
