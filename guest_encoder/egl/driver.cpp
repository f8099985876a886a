#include "guest_encoder/egl/driver.h"

#include <pthread.h>

#include "transport/system/log.h"

namespace goldpipe::guest::egl {
namespace {

[[gnu::constructor]] void at_load() {
    prefer_route(drivers_route());
}

[[gnu::destructor]] void at_exit() {
    ThreadState::flush_at_exit();
}

}  // namespace

Driver& Driver::instance() {
    static auto* const driver = new Driver;
    return *driver;
}

Driver::Driver() {
    ::pthread_atfork([] { egl_lock.lock(); }, [] { egl_lock.unlock(); },
                     [] { instance().after_fork_in_child(); });
}

void Driver::after_fork_in_child() {
    inherited_.push_back(ThreadState::after_fork_in_child());
    for (Entry& entry : entries_) inherited_.push_back(std::move(entry.display));
    egl_lock.unlock();
}

EGLDisplay Driver::handle_for(const Key& key) {
    const std::lock_guard lock(egl_lock);
    const auto found = std::ranges::find(entries_, key, &Entry::key);
    return found != entries_.end() ? &*found : &entries_.emplace_back(Entry{key});
}

Driver::Entry& Driver::entry_of(EGLDisplay handle) {
    const auto found =
        std::ranges::find(entries_, handle, [](Entry& each) -> EGLDisplay { return &each; });
    require(found != entries_.end(), EGL_BAD_DISPLAY);
    debug::note_display(found->label);
    return *found;
}

EGLenum Driver::platform_of(EGLDisplay handle) {
    const std::lock_guard lock(egl_lock);
    return entry_of(handle).key.platform;
}

void Driver::initialize(EGLDisplay handle, OpenWindows open_windows) {
    if (find_if_initialized(handle)) return;
    Entry& entry = *static_cast<Entry*>(handle);
    std::shared_ptr<Display> display;
    try {
        display = std::make_shared<Display>(handle, [&] { return open_windows(entry.key); });
    } catch (const std::runtime_error& error) {
        log_line(error.what());
        throw EglError{EGL_NOT_INITIALIZED};
    }
    const std::lock_guard lock(egl_lock);
    if (!entry.display) entry.display = display;  // Or else another thread was quicker.
}

void Driver::terminate(EGLDisplay handle) {
    std::unique_lock lock(egl_lock);
    std::shared_ptr<Display> display = std::move(entry_of(handle).display);
    lock.unlock();
    if (display) display->terminate();
    display.reset();
    rest_if_unused();
}

std::shared_ptr<Display> Driver::find_if_initialized(EGLDisplay handle) {
    const std::lock_guard lock(egl_lock);
    return entry_of(handle).display;
}

std::shared_ptr<Display> Driver::find(EGLDisplay handle) {
    std::shared_ptr<Display> display = find_if_initialized(handle);
    require(display != nullptr, EGL_NOT_INITIALIZED);
    return display;
}

std::shared_ptr<HostObject> Driver::find_object(wire::Handle handle) {
    const std::lock_guard lock(egl_lock);
    for (const Entry& entry : entries_) {
        if (auto object = entry.display ? entry.display->look_up(handle) : nullptr) return object;
    }
    return nullptr;
}

bool Driver::take_blob_cache(EGLDisplay handle) {
    const std::lock_guard lock(egl_lock);
    return !std::exchange(entry_of(handle).has_blob_cache, true);
}

void Driver::set_label(EGLDisplay handle, EGLLabelKHR label) {
    const std::lock_guard lock(egl_lock);
    entry_of(handle).label = label;
}

void Driver::rest_if_unused() {
    {
        const std::lock_guard lock(egl_lock);
        if (std::ranges::any_of(entries_,
                                [](const Entry& each) { return each.display != nullptr; }))
            return;
    }
    try {
        if (const auto connection = Connection::if_open(drivers_route())) connection->rest();
    } catch (const std::exception&) {
        // Then it keeps a little more than it needs.
    }
}

}  // namespace goldpipe::guest::egl
