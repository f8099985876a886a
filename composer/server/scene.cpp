#include "composer/server/scene.h"

#include <cmath>

namespace goldpipe::compositor {
namespace {

/// The crop, transform and size of a view are for its own surface, and not for the subsurfaces.
Placed place(const std::shared_ptr<View>& view, const std::shared_ptr<Surface>& surface,
             Point corner) {
    static const View kPlain;
    const View& shaping = surface->parent.expired() ? *view : kPlain;
    const Rect whole = Rect::of(surface->size());
    const Rect part = shaping.crop.is_empty() ? whole : shaping.crop & whole;
    if (part.is_empty()) return {};
    const bool is_sized = shaping.size != Extent();
    const Extent size =
        is_sized ? shaping.size : turned({part.width(), part.height()}, shaping.transform);
    const double scale = is_sized ? 1 : view->scale;
    const Settings& settings = surface->shown.settings;
    const bool is_opaque = surface->shown.buffer->is_opaque || settings.opaque.contains(whole);
    return {{.source = part_behind(surface->source(), settings.transform, surface->size(),
                                   Crop::of(part)),
             .transform = combined(settings.transform, shaping.transform),
             .destination =
                 Rect::at(std::llround(corner.x), std::llround(corner.y),
                          std::llround(size.width * scale), std::llround(size.height * scale)),
             .blend = is_opaque ? wire::Blend::kNone : view->blend,
             .alpha = view->alpha / 255.0f},
            surface,
            surface,
            view,
            part,
            shaping.transform};
}

void add_tree(std::vector<Placed>& placed, const std::shared_ptr<View>& view,
              const std::shared_ptr<Surface>& surface, Point corner) {
    if (!surface->has_picture()) return;
    for (const Settings::Member& member : surface->shown.settings.stack) {
        const std::shared_ptr<Surface> each = member.surface.lock();
        if (each == surface) {
            placed.push_back(place(view, surface, corner));
        } else if (each && each->parent.lock() == surface) {
            add_tree(placed, view, each,
                     {corner.x + member.x * view->scale, corner.y + member.y * view->scale});
        }
    }
}

void add_view(std::vector<Placed>& placed, const std::shared_ptr<View>& view) {
    if (!view->is_visible) return;
    for (const std::shared_ptr<View>& part : view->parts) add_view(placed, part);

    const Point corner = view->corner();
    const std::shared_ptr<Surface> surface = view->surface.lock();
    Placed plain{
        .layer = {.source = Crop::of(Rect::of(view->size)),
                  .destination = Rect::at(corner.x, corner.y, view->size.width, view->size.height),
                  .blend = view->blend,
                  .alpha = view->alpha / 255.0f},
        .content = view->picture.lock(),
        .view = view,
        .part = Rect::of(view->size)};
    if (view->colour) {
        plain.layer.colour = *view->colour;
    } else if (surface && !view->cover) {
        const Rect window = surface->window();
        return add_tree(
            placed, view, surface,
            {corner.x - window.left * view->scale, corner.y - window.top * view->scale});
    } else if (!plain.content) {
        if (view->cover) add_tree(placed, view, view->cover, corner);
        plain.layer.alpha = 0;
        plain.surface = surface;
    }
    placed.push_back(std::move(plain));
}

}  // namespace

Point View::corner() const {
    const std::shared_ptr<View> base = moves_with_parent ? parent.lock() : nullptr;
    const Point from = base ? base->corner() : Point();
    return {from.x + x, from.y + y};
}

bool View::descends_from(const View& ancestor) const {
    const std::shared_ptr<View> above = parent.lock();
    return this == &ancestor || (above && above->descends_from(ancestor));
}

Point Placed::locate(Point point) const {
    const Rect& area = layer.destination;
    const Point from = origin_of(
        {(point.x - area.left) / area.width(), (point.y - area.top) / area.height()}, turn);
    // To the precision of Wayland's numbers, so that a whole one stays whole.
    const auto rounded = [](double value) { return std::round(value * 256) / 256; };
    return {rounded(part.left + from.x * part.width()), rounded(part.top + from.y * part.height())};
}

Point Placed::on_display(Point point) const {
    const Rect& area = layer.destination;
    // Any transform undoes itself if it is done four times.
    const Point to =
        origin_of({(point.x - part.left) / part.width(), (point.y - part.top) / part.height()},
                  combined(turn, combined(turn, turn)));
    return {area.left + to.x * area.width(), area.top + to.y * area.height()};
}

Rect Placed::on_display(const Rect& rect) const {
    const auto [left, top, right, bottom] = rect;
    const auto clamped = [this](double x, double y) {
        const Point point = on_display(Point{std::clamp<double>(x, part.left, part.right),
                                             std::clamp<double>(y, part.top, part.bottom)});
        return std::pair<int, int>(std::lround(point.x), std::lround(point.y));
    };
    const auto [x0, y0] = clamped(left, top);
    const auto [x1, y1] = clamped(right, bottom);
    return {std::min(x0, x1), std::min(y0, y1), std::max(x0, x1), std::max(y0, y1)};
}

bool Placed::takes_input_at(Point point) const {
    if (view->is_intangible || !layer.destination.contains(point.x, point.y)) return false;
    return view->on_input || (surface && surface->shown.settings.input.contains(locate(point)));
}

Area Placed::opaque_area() const {
    if (layer.alpha != 1) return {};
    if (layer.blend == wire::Blend::kNone || (!content && layer.colour[3] == 255))
        return layer.destination;
    if (!surface) return {};
    // Where the picture is scaled, the filter mixes in the pixels from beyond the edge.
    const Rect& area = layer.destination;
    const double stretch = std::max(area.width() / (layer.source.right - layer.source.left),
                                    area.height() / (layer.source.bottom - layer.source.top));
    const int margin = view->scale == 1 && stretch == 1 ? 0 : std::min(stretch + 1, 1e6);
    Area opaque;
    for (const Rect& rect : (surface->shown.settings.opaque & part).rects()) {
        const auto [left, top, right, bottom] = on_display(rect);
        opaque |= Rect{left + margin, top + margin, right - margin, bottom - margin};
    }
    return opaque;
}

void Scene::add(const std::shared_ptr<View>& view) {
    std::erase_if(views_, [&](const auto& each) { return each.expired() || each.lock() == view; });
    views_.push_back(view);
}

void Scene::raise(const std::shared_ptr<View>& view) {
    if (const std::shared_ptr<View> parent = view->parent.lock()) raise(parent);
    add(view);
    std::stable_partition(views_.begin(), views_.end(), [&](const auto& each) {
        return each.lock() == view || !each.lock()->descends_from(*view);
    });
}

void Scene::activate(std::shared_ptr<View> view) {
    while (!view->is_window && !view->parent.expired()) view = view->parent.lock();
    if (view->is_window) raise(view);
    while (view && !view->takes_keys) view = view->parent.lock();
    if (view) view->activation = ++activations_;
}

std::vector<std::shared_ptr<View>> Scene::views() {
    std::vector<std::shared_ptr<View>> all = living(views_);
    std::ranges::stable_sort(all, {},
                             [](const auto& view) { return std::pair(view->z, view->floats); });
    return all;
}

std::vector<Placed> Scene::flatten() {
    std::vector<Placed> placed;
    for (const std::shared_ptr<View>& view : views()) add_view(placed, view);
    std::erase_if(placed, [](const Placed& each) { return each.layer.destination.is_empty(); });
    return placed;
}

std::optional<Placed> Scene::hit(Point point) {
    std::optional<Placed> top;
    for (Placed& each : flatten()) {
        if (each.takes_input_at(point)) top = std::move(each);
    }
    return top;
}

std::optional<Placed> Scene::find(const Surface* surface, const View* view) {
    for (Placed& each : flatten()) {
        if (surface != nullptr ? each.surface.get() == surface : each.view.get() == view)
            return std::move(each);
    }
    return std::nullopt;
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
            if (other.view->is_window && other.layer.alpha != 0)
                hidden += 1.0 * overlap.width() * overlap.height();
        }
        return hidden;
    });
}

}  // namespace goldpipe::compositor
