#include "composer/server/scene.h"

#include <cmath>

namespace goldpipe::compositor {
namespace {

/// The part of the buffer behind a `part` of the surface.
Crop source_of(const Surface& surface, const Rect& part) {
    const Rect source = surface.source();
    const auto in_buffer = [&, size = surface.size()](double x, double y) {
        const Point from =
            origin_of({x / size.width, y / size.height}, surface.shown.settings.transform);
        return std::pair<float, float>(std::lerp<double>(source.left, source.right, from.x),
                                       std::lerp<double>(source.top, source.bottom, from.y));
    };
    const auto [x0, y0] = in_buffer(part.left, part.top);
    const auto [x1, y1] = in_buffer(part.right, part.bottom);
    return {std::min(x0, x1), std::min(y0, y1), std::max(x0, x1), std::max(y0, y1)};
}

/// The crop, transform and size of a view are for its own surface, and not for the subsurfaces.
Placed place(const std::shared_ptr<View>& view, const std::shared_ptr<Surface>& surface,
             std::int64_t x, std::int64_t y) {
    static const View kPlain;
    const View& shaping = surface == view->surface.lock() ? *view : kPlain;
    const Rect whole = Rect::of(surface->size());
    const Rect part = shaping.crop.is_empty() ? whole : shaping.crop & whole;
    if (part.is_empty()) return {};
    const Extent size = shaping.size != Extent()
                            ? shaping.size
                            : turned({part.width(), part.height()}, shaping.transform);
    const bool is_opaque =
        surface->shown.buffer->is_opaque || surface->shown.settings.opaque.surely_covers(whole);
    return {{.source = source_of(*surface, part),
             .transform = combined(surface->shown.settings.transform, shaping.transform),
             .destination = Rect::at(x, y, size.width, size.height),
             .blend = is_opaque ? wire::Blend::kNone : view->blend,
             .alpha = view->alpha / 255.0f},
            surface,
            view};
}

void add_tree(std::vector<Placed>& placed, const std::shared_ptr<View>& view,
              const std::shared_ptr<Surface>& surface, std::int64_t x, std::int64_t y) {
    if (!surface->has_picture()) return;
    for (const Settings::Member& member : surface->shown.settings.stack) {
        const std::shared_ptr<Surface> each = member.surface.lock();
        if (each == surface) {
            placed.push_back(place(view, surface, x, y));
        } else if (each && each->parent.lock() == surface) {
            add_tree(placed, view, each, x + member.x, y + member.y);
        }
    }
}

}  // namespace

Point Placed::locate(Point point) const {
    const Rect& area = layer.destination;
    const Extent size = surface->size();
    return {(point.x - area.left) * size.width / area.width(),
            (point.y - area.top) * size.height / area.height()};
}

bool Placed::takes_input_at(Point point) const {
    if (!surface || !layer.destination.contains(point.x, point.y)) return false;
    const std::optional<Area>& input = surface->shown.settings.input;
    return !input || input->contains(locate(point));
}

void Scene::raise(const std::shared_ptr<View>& view) {
    std::erase_if(views_, [&](const auto& each) { return each.expired() || each.lock() == view; });
    views_.push_back(view);
}

std::vector<std::shared_ptr<View>> Scene::views() {
    std::vector<std::shared_ptr<View>> all = living(views_);
    std::ranges::stable_sort(all, {}, &View::z);
    return all;
}

Rect Scene::find_room(Extent size, Extent screen) {
    const std::int64_t spare_x = std::max(screen.width - size.width, 0);
    const std::int64_t spare_y = std::max(screen.height - size.height, 0);
    std::vector<Rect> places;
    for (const int y : {1, 0, 2}) {
        for (const int x : {1, 0, 2})
            places.push_back(Rect::at(spare_x * x / 2, spare_y * y / 2, size.width, size.height));
    }
    return std::ranges::min(places, {}, [others = flatten()](const Rect& place) {
        double hidden = 0;
        for (const Placed& other : others) {
            const Rect overlap = place & other.layer.destination;
            if (other.view->is_window) hidden += 1.0 * overlap.width() * overlap.height();
        }
        return hidden;
    });
}

std::vector<Placed> Scene::flatten() {
    std::vector<Placed> placed;
    for (const std::shared_ptr<View>& view : views()) {
        if (!view->is_visible) continue;
        if (view->colour) {
            placed.push_back(
                {{.colour = *view->colour,
                  .destination = Rect::at(view->x, view->y, view->size.width, view->size.height),
                  .blend = view->blend,
                  .alpha = view->alpha / 255.0f},
                 nullptr,
                 view});
        } else if (const auto surface = view->surface.lock()) {
            const Rect window = surface->window();
            add_tree(placed, view, surface, std::int64_t{view->x} - window.left,
                     std::int64_t{view->y} - window.top);
        }
    }
    std::erase_if(placed, [](const Placed& each) { return each.layer.destination.is_empty(); });
    return placed;
}

}  // namespace goldpipe::compositor
