#include "composer/server/surface.h"

#include "composer/server/composer.h"
#include "gralloc_goldfish/hardware/status.h"

namespace goldpipe::compositor {
namespace {

constexpr int kMostSurfacesOfAClient = 256;
constexpr std::size_t kMostRectsOfARegion = 4096;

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
        if (area.steps.size() == kMostRectsOfARegion) {
            throw std::length_error("a region may have 4096 rectangles");
        }
        area.steps.push_back({Rect::at(x, y, width, height), Adds});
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
    }
    void create_region(std::uint32_t id) { create_child<Region>(id); }

    static constexpr struct wl_compositor_interface kRequests {
        on<&Factory::create_surface>, on<&Factory::create_region>
    };
};

}  // namespace

void offer_surfaces(wl_display* display, Composer& composer) {
    add_global<Factory>(display, composer, 4);
}

void Commit::absorb(Commit later) {
    later.callbacks.insert(later.callbacks.begin(), callbacks.begin(), callbacks.end());
    later.damage = later.damage | damage;
    if (!later.buffer) {
        later.buffer = std::move(buffer);
        later.fence = fence;
    }
    *this = std::move(later);
}

const struct wl_surface_interface Surface::kRequests {
    on<&Surface::destroy>, on<&Surface::attach>, on<&Surface::damage>, on<&Surface::frame>,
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
    shown = {};
    use_.reset();
}

void Surface::take_role(const wl_interface* kind, std::weak_ptr<Role> role, std::uint32_t error) {
    insist(role_.expired() && (role_kind_ == nullptr || role_kind_ == kind), error,
           "the surface already has a role");
    role_kind_ = kind;
    role_ = std::move(role);
}

void Surface::attach(wl_resource* buffer, int /*x*/, int /*y*/) {
    attached_ = buffer != nullptr ? ClientBuffer::of(buffer) : nullptr;
}

void Surface::damage(int x, int y, int width, int height) {
    surface_damage_ = surface_damage_ | Rect::at(x, y, width, height);
}

void Surface::damage_buffer(int x, int y, int width, int height) {
    pending.damage = pending.damage | Rect::at(x, y, width, height);
}

void Surface::frame(std::uint32_t id) {
    pending.callbacks.push_back(create_child<Callback>(id));
}

void Surface::set_opaque_region(wl_resource* region) {
    pending.settings.opaque = region != nullptr ? from<Region>(region)->area : Area();
}

void Surface::set_input_region(wl_resource* region) {
    pending.settings.input =
        region != nullptr ? std::optional(from<Region>(region)->area) : std::nullopt;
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

void Surface::commit() {
    if (const auto role = role_.lock()) role->committing();

    Update update(1);
    Commit& own = update.front();
    own = std::exchange(pending, {});
    own.surface = shared(this);
    pending.settings = own.settings;
    if (const auto buffer = std::exchange(attached_, {})) {
        own.buffer = *buffer ? (*buffer)->use() : nullptr;
        if (*buffer && (*buffer)->virgl) own.fence = (*buffer)->virgl->drawing;
    }
    if (const Rect damage = std::exchange(surface_damage_, {}); !damage.is_empty()) {
        const Settings& settings = own.settings;
        const bool is_plain = settings.scale == 1 && settings.transform == Transform::kNone &&
                              settings.crop.is_empty() && settings.size == Extent();
        own.damage = is_plain ? own.damage | damage : kEverywhere;
    }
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
    callbacks_.insert(callbacks_.end(), commit.callbacks.begin(), commit.callbacks.end());
    // Shared memory that was destroyed while it waited has nothing to show.
    if (commit.buffer &&
        (!*commit.buffer || (*commit.buffer)->gralloc || (*commit.buffer)->exists())) {
        const bool was_copy = had_picture && !shown.buffer->gralloc;
        use_ = std::move(*commit.buffer);
        shown.buffer = use_ ? use_->shared_from_this() : nullptr;
        stale_ = stale_ | commit.damage;
        if (use_ && !use_->gralloc) {
            if (!was_copy) shown.pixels.reset();
            use_->before_destruction = [self = std::weak_ptr(shared(this))] {
                if (const auto surface = self.lock())
                    android::status_of([&] { surface->upload(); });
            };
        } else {
            shown.pixels = use_ ? use_->gralloc : nullptr;
        }
    }
    if (const auto role = role_.lock()) role->applied();
    had_picture || has_picture() ? composer.redraw() : composer.wake();
}

void Surface::upload() {
    if (!use_ || use_->gralloc) return;
    const ClientBuffer::Use memory = std::move(use_);
    Rect area = std::exchange(stale_, {});
    if (!shown.pixels || android::extent_of(*shown.pixels) != memory->extent ||
        PixelFormat{shown.pixels->format} != memory->format) {
        shown.pixels.reset();
        shown.pixels =
            android::allocate_buffer({memory->extent, memory->format, GRALLOC_USAGE_HW_COMPOSER});
        area = kEverywhere;
    }
    area = area & Rect::of(memory->extent);
    if (memory->exists() && !area.is_empty())
        shown.uploading = memory->copy_to(*shown.pixels, area);
}

void Surface::forget_upload() {
    if (!has_picture() || shown.buffer->gralloc) return;
    shown.pixels.reset();
    if (!use_ && shown.buffer->exists()) use_ = shown.buffer;
}

void Surface::refreshed() {
    shown.awaits_refresh = false;
    for (const auto& callback : std::exchange(callbacks_, {}))
        callback->finish_at(milliseconds_now());
}

Rect Surface::source() const {
    const Rect whole = Rect::of(has_picture() ? shown.buffer->extent : Extent());
    const Rect part = shown.settings.crop & whole;
    return part.is_empty() ? whole : part;
}

Extent Surface::size() const {
    const Settings& settings = shown.settings;
    if (has_picture() && settings.size != Extent()) return settings.size;
    return turned({source().width() / settings.scale, source().height() / settings.scale},
                  settings.transform);
}

Rect Surface::window() const {
    return shown.settings.window.is_empty() ? Rect::of(size()) : shown.settings.window;
}

}  // namespace goldpipe::compositor
