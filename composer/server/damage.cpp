#include "composer/server/damage.h"

#include <bit>
#include <cmath>

#include "gralloc_goldfish/hardware/status.h"

namespace goldpipe::compositor {
namespace {

/// One layer that is refused would take all those up to the next such one along with it.
bool can_be_drawn(const Placed& placed) {
    if (!placed.content) return true;
    const android::GraphicBuffer& pixels = placed.content->pixels;
    wire::Layer layer = placed.layer;
    layer.buffer.fill(1);
    return pixels && pixels->handle != nullptr && layer.is_valid(android::extent_of(*pixels));
}

bool is_same(const wire::Layer& one, const wire::Layer& other) {
    using Bytes = std::array<std::byte, sizeof(wire::Layer)>;
    return std::bit_cast<Bytes>(one) == std::bit_cast<Bytes>(other);
}

/// Where the content's damage shows on the display.
Area damage_of(const Placed& placed) {
    if (!placed.content || placed.content->damage.is_empty()) return {};
    const Rect& to = placed.layer.destination;
    if (placed.layer.transform != Transform::kNone) return to;

    const Crop& from = placed.layer.source;
    const double across = 1.0 * to.width() / (from.right - from.left);
    const double down = 1.0 * to.height() / (from.bottom - from.top);
    const double filter_reach = across == 1 && down == 1 ? 0 : 1;
    const auto x = [&](double at) {
        return to.left + std::clamp<double>((at - from.left) * across, 0, to.width());
    };
    const auto y = [&](double at) {
        return to.top + std::clamp<double>((at - from.top) * down, 0, to.height());
    };
    Area damage;
    for (const auto [left, top, right, bottom] : placed.content->damage.rects()) {
        damage |= Rect{static_cast<int>(std::floor(x(left - filter_reach))),
                       static_cast<int>(std::floor(y(top - filter_reach))),
                       static_cast<int>(std::ceil(x(right + filter_reach))),
                       static_cast<int>(std::ceil(y(bottom + filter_reach)))};
    }
    return damage;
}

}  // namespace

Frame DamageTracker::next(std::span<const Placed> scene, Extent screen) {
    Frame frame;
    std::vector<Entry> entries;  // From the top down.
    Area uncovered = Rect::of(screen);
    auto unmatched = last_.begin();
    for (std::size_t i = scene.size(); i-- > 0;) {
        const Placed& placed = scene[i];
        Area visible = uncovered & placed.layer.destination;
        if (visible.is_empty() || placed.layer.alpha == 0) continue;
        if (placed.content) android::status_of([&] { placed.content->upload(); });
        if (!can_be_drawn(placed)) continue;
        uncovered -= placed.opaque_area();

        // One that has changed, or has changed places with another, has gone and come anew.
        const auto match = std::find_if(unmatched, last_.end(), [&](const Entry& entry) {
            return entry.content == placed.content.get() && is_same(entry.layer, placed.layer);
        });
        if (match == last_.end()) {
            frame.damage |= visible;
        } else {
            frame.damage |= damage_of(placed) & visible;
            frame.damage |= visible - match->visible;
            match->visible -= visible;
            unmatched = match + 1;
        }
        entries.push_back({placed.content.get(), placed.layer, std::move(visible)});
        frame.drawn.push_back(placed);
    }
    for (const Entry& entry : std::exchange(last_, std::move(entries)))
        frame.damage |= entry.visible;
    for (const Placed& placed : frame.drawn) {
        if (placed.content) placed.content->damage = {};
    }
    if (std::exchange(is_lost_, false)) frame.damage = Rect::of(screen);
    frame.damage.coarsen(wire::kMostDamageRects);
    std::ranges::reverse(frame.drawn);
    return frame;
}

}  // namespace goldpipe::compositor
