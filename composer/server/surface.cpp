#include "composer/server/surface.h"

#include <cmath>

#include "composer/server/composer.h"
#include "gralloc_goldfish/hardware/status.h"

namespace goldpipe::compositor {
namespace {

constexpr int kMostSurfacesOfAClient = 256;
constexpr std::size_t kMostRectsOfARegion = 4096;
constexpr std::size_t kMostRectsOfDamage = 32;

/// By wl_output_transform, which says what has been done to the picture, and has to be undone.
constexpr std::array kUndoings{
    Transform::kNone,  Transform::kRotate90,      Transform::kRotate180, Transform::kRotate270,
    Transform::kFlipH, Transform::kFlipVRotate90, Transform::kFlipV,     Transform::kFlipHRotate90};

class Region : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_region_interface;
    using Resource::Resource;

    template <bool Adds>
    void change(int x, int y, int width, int height) {
        const Rect rect = Rect::at(x, y, width, height);
        Adds ? area |= rect : area -= rect;
        if (area.rect_count() > kMostRectsOfARegion) {
            throw std::length_error("a region may have 4096 rectangles");
        }
    }

    static constexpr struct wl_region_interface kRequests {
        on<&Region::destroy>, on<&Region::change<true>>, on<&Region::change<false>>
    };

    Area area;
};

class Factory : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wl_compositor_interface;
    using Resource::Resource;

    void create_surface(std::uint32_t id) {
        const auto is_own = [this](const auto& surface) { return surface->client() == client(); };
        if (std::ranges::count_if(living(composer.surfaces), is_own) >= kMostSurfacesOfAClient) {
            throw std::length_error("a client may have 256 surfaces");
        }
        composer.surfaces.push_back(create_child<Surface>(id));
        if (client() == composer.x11_server) composer.redraw();  // A window may be waiting for it.
    }
    void create_region(std::uint32_t id) { create_child<Region>(id); }

    static constexpr struct wl_compositor_interface kRequests {
        on<&Factory::create_surface>, on<&Factory::create_region>
    };
};

void add_damage(Area& damage, const Area& more) {
    damage |= more;
    damage.coarsen(kMostRectsOfDamage);
}

void prepend(auto& list, const auto& earlier) {
    list.insert(list.begin(), earlier.begin(), earlier.end());
}

Rect cropped(Extent buffer, const Rect& crop) {
    const Rect part = crop & Rect::of(buffer);
    return part.is_empty() ? Rect::of(buffer) : part;
}

/// From a surface's coordinates to its buffer's.
Area buffer_damage(const Area& damage, const Settings& settings, Extent buffer) {
    const Extent size = settings.size_with(buffer);
    Area result;
    for (const Rect& rect : (damage & Rect::of(size)).rects()) {
        const Crop part =
            part_behind(settings.source_in(buffer), settings.transform, size, Crop::of(rect));
        result |=
            Rect{static_cast<int>(part.left), static_cast<int>(part.top),
                 static_cast<int>(std::ceil(part.right)), static_cast<int>(std::ceil(part.bottom))};
    }
    return result;
}

}  // namespace

Area area_of(wl_resource* region, const Rect& otherwise) {
    return region != nullptr ? Resource::from<Region>(region)->area : otherwise;
}

Crop part_behind(const Crop& source, Transform transform, Extent size, const Crop& part) {
    const auto behind = [&](double x, double y) {
        const Point from = origin_of({x / size.width, y / size.height}, transform);
        return std::pair<float, float>(std::lerp<double>(source.left, source.right, from.x),
                                       std::lerp<double>(source.top, source.bottom, from.y));
    };
    const auto [x0, y0] = behind(part.left, part.top);
    const auto [x1, y1] = behind(part.right, part.bottom);
    return {std::min(x0, x1), std::min(y0, y1), std::max(x0, x1), std::max(y0, y1)};
}

Crop Settings::source_in(Extent buffer) const {
    const Crop whole = Crop::of(cropped(buffer, crop));
    return viewport_source ? part_behind(whole, transform, unviewed_size(buffer), *viewport_source)
                           : whole;
}

Extent Settings::unviewed_size(Extent buffer) const {
    if (size != Extent()) return size;
    const Rect part = cropped(buffer, crop);
    return turned({part.width() / scale, part.height() / scale}, transform);
}

Extent Settings::size_with(Extent buffer) const {
    if (buffer == Extent()) return {};
    if (viewport_size != Extent()) return viewport_size;
    if (!viewport_source) return unviewed_size(buffer);
    return {static_cast<int>(std::lround(viewport_source->right - viewport_source->left)),
            static_cast<int>(std::lround(viewport_source->bottom - viewport_source->top))};
}

void offer_surfaces(wl_display* display, Composer& composer) {
    add_global<Factory>(display, composer, 4);
}

void Commit::absorb(Commit later) {
    prepend(later.callbacks, callbacks);
    add_damage(later.damage, damage);
    later.shift = {later.shift.x + shift.x, later.shift.y + shift.y};
    if (!later.buffer) {
        prepend(later.feedbacks, feedbacks);
        later.buffer = std::move(buffer);
        later.fence = fence;
    }
    *this = std::move(later);
}

const struct wl_surface_interface Surface::kRequests {
    on<&Surface::destroy>, on<&Surface::attach>, on<&Surface::damage_surface>, on<&Surface::frame>,
        on<&Surface::set_opaque_region>, on<&Surface::set_input_region>, on<&Surface::commit>,
        on<&Surface::set_buffer_transform>, on<&Surface::set_buffer_scale>,
        on<&Surface::damage_buffer>
};

void Surface::created() {
    pending.settings.stack = {{shared(this)}};
}

void Surface::gone() {
    composer.updates.forget(*this);
    if (has_picture()) composer.redraw();
    cached_.clear();
    pending.feedbacks.clear();
    shown.feedbacks.clear();
    if (x11_window != 0) return;
    shown = {};
    pixels.reset();
    use_.reset();
}

void Surface::take_role(const wl_interface* kind, std::weak_ptr<Role> role, std::uint32_t error) {
    insist(role_.expired() && (role_kind_ == nullptr || role_kind_ == kind), error,
           "the surface already has a role");
    role_kind_ = kind;
    role_ = std::move(role);
}

void Surface::take_addition(const wl_interface* kind, std::weak_ptr<Role> addition,
                            std::uint32_t error) {
    if (!additions_[kind].expired())
        throw Violation{error, std::string("the surface already has a ") + kind->name};
    additions_[kind] = std::move(addition);
}

void Surface::tell_roles(void (Role::*news)()) {
    for (const auto& [kind, each] : additions_) {
        if (const auto addition = each.lock()) (*addition.*news)();
    }
    if (const auto role = role_.lock()) (*role.*news)();
}

void Surface::attach(wl_resource* buffer, int x, int y) {
    attached_ = buffer != nullptr ? ClientBuffer::of(buffer) : nullptr;
    pending.shift = {1.0 * x, 1.0 * y};
}

void Surface::damage_surface(int x, int y, int width, int height) {
    add_damage(surface_damage_, Rect::at(x, y, width, height));
}

void Surface::damage_buffer(int x, int y, int width, int height) {
    add_damage(pending.damage, Rect::at(x, y, width, height));
}

void Surface::frame(std::uint32_t id) {
    pending.callbacks.push_back(create_child<Callback>(id));
}

void Surface::set_opaque_region(wl_resource* region) {
    pending.settings.opaque = area_of(region, {});
}

void Surface::set_input_region(wl_resource* region) {
    pending.settings.input = area_of(region, kEverywhere);
}

void Surface::set_buffer_transform(int transform) {
    insist(transform >= 0 && transform < std::ssize(kUndoings), WL_SURFACE_ERROR_INVALID_TRANSFORM,
           "there is no such transform");
    pending.settings.transform = kUndoings[transform];
}

void Surface::set_buffer_scale(int scale) {
    insist(scale >= 1, WL_SURFACE_ERROR_INVALID_SCALE, "a scale is at least 1");
    pending.settings.scale = scale;
}

Extent Surface::pending_extent() const {
    if (!attached_) return committed_extent_;
    return *attached_ ? (*attached_)->extent : Extent();
}

void Surface::commit() {
    tell_roles(&Role::committing);
    committed_extent_ = pending_extent();

    Update update(1);
    Commit& own = update.front();
    own = std::exchange(pending, {});
    own.surface = shared(this);
    pending.settings = own.settings;
    if (const auto buffer = std::exchange(attached_, {})) {
        own.buffer = *buffer ? (*buffer)->use() : nullptr;
        if (*buffer && (*buffer)->virgl) own.fence = (*buffer)->virgl->drawing;
    }
    add_damage(own.damage,
               buffer_damage(std::exchange(surface_damage_, {}), own.settings, committed_extent_));
    cache(std::move(update));
    for (const Settings::Member& member : pending.settings.stack) {
        const std::shared_ptr<Surface> child = member.surface.lock();
        if (child && child->parent.lock().get() == this) cache(std::exchange(child->cached_, {}));
    }
    flush_cache();
}

void Surface::cache(Update update) {
    for (Commit& commit : update) {
        const auto earlier = std::ranges::find(cached_, commit.surface, &Commit::surface);
        earlier != cached_.end() ? earlier->absorb(std::move(commit))
                                 : cached_.push_back(std::move(commit));
    }
}

bool Surface::is_synchronised() const {
    const std::shared_ptr<Surface> above = parent.lock();
    return above && (waits_for_parent || above->is_synchronised());
}

void Surface::flush_cache() {
    if (!cached_.empty() && !is_synchronised())
        composer.updates.add(client(), std::exchange(cached_, {}));
}

void Surface::apply(Commit commit) {
    if (get() == nullptr) return;
    const bool had_picture = has_picture();
    shown.settings = std::move(commit.settings);
    shown.awaits_refresh = commit.is_paced;
    shown.shift = {shown.shift.x + commit.shift.x, shown.shift.y + commit.shift.y};
    callbacks_.insert(callbacks_.end(), commit.callbacks.begin(), commit.callbacks.end());
    // Shared memory that was destroyed while it waited has nothing to show.
    if (commit.buffer &&
        (!*commit.buffer || (*commit.buffer)->gralloc || (*commit.buffer)->exists())) {
        adopt(std::move(*commit.buffer), commit.damage);
    }
    prepend(shown.feedbacks, commit.feedbacks);
    tell_roles(&Role::applied);
    had_picture || has_picture() || !shown.feedbacks.empty() ? composer.redraw() : composer.wake();
}

void Surface::adopt(ClientBuffer::Use buffer, const Area& changed) {
    const std::shared_ptr<ClientBuffer> before = std::move(shown.buffer);
    use_ = std::move(buffer);
    shown.buffer = use_ ? use_->shared_from_this() : nullptr;
    shown.since = Clock::now();
    shown.feedbacks.clear();
    if (!use_ || use_->gralloc) {
        // A client that names no damage is taken to mean all of it.
        const bool is_partial = use_ && before && before->gralloc && !changed.is_empty() &&
                                before->extent == use_->extent;
        add_damage(damage, is_partial ? changed : kEverywhere);
        pixels = use_ ? use_->gralloc : nullptr;
        return;
    }
    if (!before || before->gralloc) pixels.reset();
    add_damage(stale_, changed);
    use_->before_destruction = [self = std::weak_ptr(shared(this))] {
        if (const auto surface = self.lock()) android::status_of([&] { surface->upload(); });
    };
}

void Surface::upload() {
    if (!use_ || use_->gralloc) return;
    const ClientBuffer::Use memory = std::move(use_);
    if (!memory->exists()) return;
    memory->read([&](const std::byte* rows, std::size_t row_size) {
        copy_rows(rows, row_size, memory->extent, memory->format, std::exchange(stale_, {}));
    });
}

void Surface::forget_upload() {
    if (!has_picture() || shown.buffer->gralloc) return;
    pixels.reset();
    if (!use_ && shown.buffer->exists()) use_ = shown.buffer;
}

void Surface::refreshed() {
    shown.awaits_refresh = false;
    if (is_occluded) return;
    for (const auto& callback : std::exchange(callbacks_, {}))
        callback->finish_at(milliseconds_now());
}

Crop Surface::source() const {
    return shown.settings.source_in(has_picture() ? shown.buffer->extent : Extent());
}

Extent Surface::size() const {
    return shown.settings.size_with(has_picture() ? shown.buffer->extent : Extent());
}

Rect Surface::window() const {
    return shown.settings.window.is_empty() ? Rect::of(size()) : shown.settings.window;
}

}  // namespace goldpipe::compositor
