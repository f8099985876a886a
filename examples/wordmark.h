// The name "goldpipe", as the paths of a round pen. The x-height is 2 units, y runs downwards, and
// the origin is at the left of the first letter, halfway up.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

namespace goldpipe::demo {

struct Spot {
    float x;
    float y;
};
using Stroke = std::vector<Spot>;

inline constexpr float kWordmarkWidth = 17.4f;

/// Of radius 1, clockwise from the right. The ends are in turns.
inline Stroke arc(float x, float y, float from, float to) {
    constexpr int kSteps = 40;
    Stroke stroke;
    for (int step = 0; step <= kSteps; ++step) {
        const float angle =
            2 * std::numbers::pi_v<float> * std::lerp(from, to, 1.0f * step / kSteps);
        stroke.push_back({x + std::cos(angle), y + std::sin(angle)});
    }
    return stroke;
}

inline std::vector<Stroke> wordmark() {
    const auto bowl = [](float x) { return arc(x, 0, 0, 1); };
    const auto stem = [](float x, float top, float bottom) {
        return Stroke{{x, top}, {x, bottom}};
    };
    return {bowl(1),
            stem(2, -1, 1.1f),
            arc(1, 1.1f, 0, 0.42f),  // g
            bowl(3.7f),              // o
            stem(5.5f, -2.1f, 1),    // l
            bowl(7.3f),
            stem(8.3f, -2.1f, 1),  // d
            bowl(10.1f),
            stem(9.1f, -1, 2.1f),  // p
            stem(11.9f, -1, 1),
            stem(11.9f, -1.9f, -1.88f),  // i
            bowl(13.7f),
            stem(12.7f, -1, 2.1f),  // p
            arc(16.4f, 0, 0.12f, 1),
            {{15.4f, 0}, {17.4f, 0}}};  // e
}

}  // namespace goldpipe::demo
