#include "transport/guest/per_process.h"
// Xlib's macros come last.
#include "guest_encoder/glx/registry.h"

namespace goldpipe::guest::glx {
namespace {

/// Without the screen, which ":0.1" has and ":0" leaves out.
std::string server_of(::Display* display) {
    const std::string name = DisplayString(display);
    return name.substr(0, name.find('.', name.rfind(':')));
}

/// Empty unless `id` is a window.
std::optional<int> screen_of_window(::Display* display, XID id) {
    xcb_connection_t* const connection = connection_of(display);
    const auto cookie = x11::xcb().get_window_attributes(connection, id);
    const auto geometry = x11::geometry_of(connection, id);
    if (!x11::reply_to(connection, cookie, x11::xcb().get_window_attributes_reply) || !geometry)
        return std::nullopt;
    for (int screen = 0; screen < ScreenCount(display); ++screen) {
        if (RootWindow(display, screen) == geometry->root) return screen;
    }
    return std::nullopt;
}

}  // namespace

Registry& Registry::get() {
    return per_process<Registry>();
}

std::shared_ptr<GlxScreen> Registry::screen(::Display* display, int number) {
    require(number >= 0 && number < ScreenCount(display), BadValue);
    std::unique_lock lock(mutex_);
    if (const auto found = screens_.find({display, number}); found != screens_.end())
        return found->second;
    lock.unlock();
    const auto made = std::make_shared<GlxScreen>(display, number);
    // Xlib calls the latest first, so this runs while the screen's own connection still works.
    watch_close(display, at_close);
    lock.lock();
    std::shared_ptr<GlxScreen> kept =
        screens_.emplace(std::pair(display, number), made).first->second;
    lock.unlock();
    return kept;
}

template <typename Predicate>
std::vector<std::shared_ptr<GlxDrawable>> Registry::take_drawables(Predicate is_taken) {
    std::vector<std::shared_ptr<GlxDrawable>> taken;
    const std::lock_guard lock(mutex_);
    for (const auto& [key, drawable] : drawables_) {
        if (is_taken(*drawable)) taken.push_back(drawable);
    }
    std::erase_if(drawables_, [&](const auto& each) { return is_taken(*each.second); });
    return taken;
}

int Registry::at_close(::Display* display, XExtCodes* /*codes*/) {
    const Uncancellable uncancellable;
    Registry& self = get();
    const auto is_its = [&](const GlxDrawable& each) { return each.screen->display == display; };
    for (const auto& drawable : self.take_drawables(is_its)) drawable->let_go();
    for (int number = 0; number < ScreenCount(display); ++number) {
        std::unique_lock lock(self.mutex_);
        const auto screen = self.screens_.extract({display, number});
        lock.unlock();
    }
    return 0;
}

GLXContext Registry::add(GlxContext context) {
    const auto made = std::make_shared<GlxContext>(std::move(context));
    const std::lock_guard lock(mutex_);
    contexts_[made.get()] = made;
    return reinterpret_cast<GLXContext>(made.get());
}

std::shared_ptr<const GlxContext> Registry::find(GLXContext handle) {
    const std::lock_guard lock(mutex_);
    const auto found = contexts_.find(handle);
    require(found != contexts_.end(), kBadContext);
    return found->second;
}

void Registry::remove(GLXContext handle) {
    std::unique_lock lock(mutex_);
    require(contexts_.contains(handle), kBadContext);
    destroyed_contexts_.insert(handle);
    lock.unlock();
    drop_released_contexts();
}

void Registry::drop_released_contexts() {
    std::vector<std::shared_ptr<const GlxContext>> released;
    const std::lock_guard lock(mutex_);
    std::erase_if(destroyed_contexts_, [&](const void* handle) {
        if (contexts_.at(handle)->base->owner != nullptr) return false;
        released.push_back(std::move(contexts_.extract(handle).mapped()));
        return true;
    });
}

void Registry::drop_dead_windows(::Display* display) {
    std::vector<std::shared_ptr<GlxDrawable>> windows;
    std::unique_lock lock(mutex_);
    for (const auto& [key, each] : drawables_) {
        if (each->kind == GLX_WINDOW_BIT && each->screen->display == display &&
            key.second == each->native)
            windows.push_back(each);
    }
    lock.unlock();
    for (const std::shared_ptr<GlxDrawable>& window : windows) {
        if (window->is_current_anywhere() ||
            x11::geometry_of(connection_of(display), window->native))
            continue;
        window->let_go();
        lock.lock();
        drawables_.erase({server_of(display), window->native});
        lock.unlock();
    }
}

XID Registry::add(::Display* display, const std::shared_ptr<GlxDrawable>& drawable) {
    const XID id = x11::xcb().generate_id(connection_of(display));
    std::shared_ptr<GlxDrawable> bare = drawable;
    const std::lock_guard lock(mutex_);
    if (drawable->kind == GLX_WINDOW_BIT)
        std::swap(drawables_[{server_of(display), drawable->native}], bare);
    drawables_[{server_of(display), id}] = drawable;
    return id;
}

std::shared_ptr<GlxDrawable> Registry::look_up(::Display* display, XID id) {
    const DrawableKey key(server_of(display), id);
    const std::lock_guard lock(mutex_);
    const auto found = drawables_.find(key);
    return found != drawables_.end() ? found->second : nullptr;
}

bool Registry::has_glx_window(::Display* display, Window window) {
    const std::shared_ptr<GlxDrawable> drawable = look_up(display, window);
    const std::lock_guard lock(mutex_);
    return std::ranges::count_if(drawables_,
                                 [&](const auto& each) { return each.second == drawable; }) > 1;
}

std::shared_ptr<GlxDrawable> Registry::find(::Display* display, XID id) {
    if (std::shared_ptr<GlxDrawable> known = look_up(display, id)) return known;
    const std::optional<int> number = screen_of_window(display, id);
    if (!number) throw GlxError(kBadDrawable, id);
    drop_dead_windows(display);
    const auto made = std::make_shared<GlxDrawable>(screen(display, *number), GLX_WINDOW_BIT, id,
                                                    nullptr, egl::Attributes());
    const std::lock_guard lock(mutex_);
    return drawables_.emplace(DrawableKey(server_of(display), id), made).first->second;
}

void Registry::remove(::Display* display, XID id, int kind, int error) {
    const std::shared_ptr<GlxDrawable> drawable = look_up(display, id);
    require(drawable && drawable->kind == kind && drawable->native != id, error, id);
    take_drawables([&](const GlxDrawable& each) { return &each == drawable.get(); });
    // A GLX window ends with its X window.
    require(kind != GLX_WINDOW_BIT || x11::geometry_of(connection_of(display), drawable->native),
            error, id);
}

}  // namespace goldpipe::guest::glx
