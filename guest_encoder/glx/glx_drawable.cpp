#include <thread>

#include "guest_encoder/egl/pixmap_surface.h"
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/x11/x11_surface.h"
#include "guest_encoder/x11/x11_system.h"
// Xlib's macros come last.
#include "guest_encoder/gl/notes.h"
#include "guest_encoder/glx/glx_drawable.h"

namespace goldpipe::guest::glx {
namespace {

/// Core X11 does not tell of the display's refresh, so a swap interval counts these.
constexpr std::chrono::nanoseconds kRefreshPeriod{1'000'000'000 / 60};
constexpr int kLongestInterval = 60;

/// Mesa's variable: 0 never waits, 1 waits if the program asks, 2 waits unless it asks not to, and
/// 3 always waits. On the composer, frames that outran the display would never be seen.
int vblank_mode() {
    const char* const mode = std::getenv("vblank_mode");
    if (mode != nullptr && mode[0] >= '0' && mode[0] <= '3') return mode[0] - '0';
    return x11::is_composers_display() ? 2 : 1;
}

/// Binds something else for a moment.
class Interlude {
public:
    explicit Interlude(const egl::Binding& binding) : earlier_(egl::ThreadState::get().current()) {
        egl::ThreadState::get().bind(binding);
    }
    Interlude(const Interlude&) = delete;
    Interlude& operator=(const Interlude&) = delete;
    ~Interlude() {
        try {
            egl::ThreadState::get().bind(earlier_);
        } catch (const std::exception&) {
            egl::ThreadState::get().unbind();  // The host has gone.
        }
    }

private:
    egl::Binding earlier_;
};

}  // namespace

GlxDrawable::GlxDrawable(std::shared_ptr<GlxScreen> its_screen, int its_kind, XID its_native,
                         const FbConfig* config, egl::Attributes attributes)
    : screen(std::move(its_screen)),
      kind(its_kind),
      native(its_native),
      attributes_(std::move(attributes)),
      swap_interval_(vblank_mode() >= 2 ? 1 : 0),
      config_(config) {
    if (kind == GLX_PBUFFER_BIT) surface(config);  // So that its creation is what fails.
}

std::shared_ptr<egl::Surface> GlxDrawable::make_surface(const FbConfig& config) const {
    egl::Attributes attributes;
    if (config[GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB] != False)
        attributes.push_back({EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB});
    egl::WindowSystem& windows = *screen->base.windows();
    std::shared_ptr<egl::Surface> made;
    if (kind == GLX_WINDOW_BIT) {
        made = std::make_shared<x11::X11Surface>(config.base, attributes, windows, native);
    } else if (kind == GLX_PIXMAP_BIT) {
        made = std::make_shared<egl::PixmapSurface>(config.base, attributes, windows, native);
    } else {
        attributes.insert(
            attributes.end(),
            {{EGL_WIDTH, wire::value_of(attributes_, GLX_PBUFFER_WIDTH)},
             {EGL_HEIGHT, wire::value_of(attributes_, GLX_PBUFFER_HEIGHT)},
             {EGL_LARGEST_PBUFFER, wire::value_of(attributes_, GLX_LARGEST_PBUFFER)}});
        made = std::make_shared<egl::Surface>(config.base, attributes);
    }
    const bool is_double = config[GLX_DOUBLEBUFFER] != False && kind != GLX_PIXMAP_BIT;
    made->set_buffering(is_double ? Buffering::kDouble : Buffering::kFrontOnly);
    return made;
}

const FbConfig& GlxDrawable::config_of_window() const {
    xcb_connection_t* const connection = connection_of(screen->display);
    const auto window =
        x11::reply_to(connection, x11::xcb().get_window_attributes(connection, native),
                      x11::xcb().get_window_attributes_reply);
    require(window != nullptr, kBadDrawable, native);
    const FbConfig* const config = screen->configs.of_visual(window->visual);
    require(config != nullptr, BadMatch, native);
    return *config;
}

std::shared_ptr<egl::Surface> GlxDrawable::surface(const FbConfig* contexts_config) {
    if (std::shared_ptr<egl::Surface> own = current_surface()) return own;
    const std::lock_guard lock(mutex_);
    for (const std::shared_ptr<egl::Surface>& each : surfaces_) {
        if (each->owner == nullptr || each->owner == &egl::ThreadState::get()) return each;
    }
    if (config_ == nullptr) {
        // Several configs may share the window's visual, and the context has the one that was
        // meant.
        const bool suits = contexts_config != nullptr && contexts_config->supports(kind);
        config_ = suits ? contexts_config : &config_of_window();
    }
    return surfaces_.emplace_back(make_surface(*config_));
}

bool GlxDrawable::is_current_anywhere() const {
    const std::lock_guard lock(mutex_);
    return std::ranges::any_of(surfaces_, [](const auto& each) { return each->owner != nullptr; });
}

std::shared_ptr<egl::Surface> GlxDrawable::current_surface() const {
    const std::shared_ptr<egl::Surface>& draw = egl::ThreadState::get().current().draw;
    const std::lock_guard lock(mutex_);
    return std::ranges::count(surfaces_, draw) != 0 ? draw : nullptr;
}

void GlxDrawable::let_go() {
    const std::lock_guard lock(mutex_);
    for (const std::shared_ptr<egl::Surface>& each : surfaces_) each->destroyed();
}

void GlxDrawable::set_swap_interval(int interval) {
    const int mode = vblank_mode();
    swap_interval_ = mode == 0 ? 0 : std::clamp(interval, mode == 3 ? 1 : 0, kLongestInterval);
}

void GlxDrawable::wait_for_interval(egl::Surface& swapped) {
    const auto period = static_cast<x11::X11Surface&>(swapped).refresh_period();
    if (period && swap_interval_ == 1) return;  // The swap itself has waited.
    std::unique_lock lock(mutex_);
    const auto due = last_swap_ + swap_interval() * period.value_or(kRefreshPeriod);
    last_swap_ = std::max(due, std::chrono::steady_clock::now());
    lock.unlock();
    std::this_thread::sleep_until(due);
}

void GlxDrawable::swap_buffers() {
    std::shared_ptr<egl::Surface> swapped = current_surface();
    std::unique_lock spare(screen->spare_mutex, std::defer_lock);
    std::optional<Interlude> interlude;
    if (!swapped) {
        std::unique_lock lock(mutex_);
        if (surfaces_.empty() || surfaces_.front()->buffering() != Buffering::kDouble) return;
        const FbConfig& config = *config_;
        lock.unlock();
        swapped = surface(&config);
        spare.lock();
        interlude.emplace(egl::Binding{screen->spare_context(config), swapped, swapped});
    }
    if (swapped->buffering() != Buffering::kDouble) return api::Flush(*current_context);
    swapped->set_swap_interval(swap_interval_);
    swapped->swap_buffers(*current_context, kEverywhere);
    if (kind == GLX_WINDOW_BIT && swap_interval_ != 0) wait_for_interval(*swapped);
}

int GlxDrawable::texture_target() const {
    return wire::value_of(attributes_, GLX_TEXTURE_TARGET_EXT, GLX_TEXTURE_2D_EXT);
}

void GlxDrawable::bind_to_texture(Context& context) {
    const int format =
        wire::value_of(attributes_, GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_NONE_EXT);
    require(format != GLX_TEXTURE_FORMAT_NONE_EXT, BadMatch);
    if (const auto own = current_surface()) own->flushed();
    const wire::Extent size = extent();
    std::vector<std::uint32_t> pixels = screen->base.windows()->open_pixmap(native)->fetch(size);
    require(!pixels.empty(), kBadPixmap, native);
    // The configs say GLX_Y_INVERTED_EXT, which is what programs that do not ask take for granted.
    const auto row = [&](int y) { return pixels.begin() + std::ptrdiff_t{y} * size.width; };
    for (int y = 0; y < size.height / 2; ++y)
        std::swap_ranges(row(y), row(y + 1), row(size.height - 1 - y));
    message::DefineTexture(
        context, texture_target() == GLX_TEXTURE_2D_EXT ? GL_TEXTURE_2D : GL_TEXTURE_RECTANGLE,
        format == GLX_TEXTURE_FORMAT_RGBA_EXT, size, wire::Bytes(std::span(pixels)));
    note::reshaping(context);
}

wire::Extent GlxDrawable::extent() {
    if (kind == GLX_PBUFFER_BIT) {
        const std::lock_guard lock(mutex_);
        return surfaces_.front()->extent();
    }
    const auto geometry = x11::geometry_of(connection_of(screen->display), native);
    require(geometry != nullptr, kBadDrawable, native);
    return {geometry->width, geometry->height};
}

std::optional<unsigned> GlxDrawable::query(int name) {
    const auto given = [&](int otherwise) { return wire::value_of(attributes_, name, otherwise); };
    const auto of_config = [&] {
        const std::lock_guard lock(mutex_);
        return (config_ != nullptr ? *config_ : config_of_window())[name];
    };
    switch (name) {
    case GLX_WIDTH: return extent().width;
    case GLX_HEIGHT: return extent().height;
    case GLX_PRESERVED_CONTENTS: return True;
    case GLX_DRAWABLE_TYPE: return kind;
    case GLX_EVENT_MASK: return event_mask;
    case GLX_FBCONFIG_ID:
    case GLX_SCREEN:
    case GLX_Y_INVERTED_EXT: return of_config();
    case GLX_LARGEST_PBUFFER:
    case GLX_MIPMAP_TEXTURE_EXT: return given(False);
    case GLX_TEXTURE_FORMAT_EXT: return given(GLX_TEXTURE_FORMAT_NONE_EXT);
    case GLX_TEXTURE_TARGET_EXT: return texture_target();
    case GLX_SWAP_INTERVAL_EXT: return swap_interval_;
    case GLX_MAX_SWAP_INTERVAL_EXT: return kLongestInterval;
    case GLX_BACK_BUFFER_AGE_EXT: break;
    default: return std::nullopt;
    }
    const std::shared_ptr<egl::Surface> own = current_surface();
    require(own != nullptr, kBadDrawable, native);
    return own->buffering() == Buffering::kDouble ? own->query(EGL_BUFFER_AGE_EXT) : 0;
}

}  // namespace goldpipe::guest::glx
