// The shape of a wl_region.
#pragma once

#include <algorithm>
#include <ranges>
#include <vector>

#include "transport/api/geometry.h"

namespace goldpipe::compositor {

struct Area {
    struct Step {
        Rect rect;
        bool adds;
    };

    [[nodiscard]] bool contains(Point point) const {
        const auto last = std::find_if(steps.rbegin(), steps.rend(), [&](const Step& step) {
            return step.rect.contains(point.x, point.y);
        });
        return last != steps.rend() && last->adds;
    }

    /// False also where it would take several rectangles to tell.
    [[nodiscard]] bool surely_covers(const Rect& rect) const {
        return !steps.empty() && steps.back().adds && steps.back().rect.contains(rect);
    }

    std::vector<Step> steps;
};

}  // namespace goldpipe::compositor
