#include "guest_encoder/egl/driver.h"

#include <pthread.h>

#include "transport/guest/stream_pool.h"

namespace goldpipe::guest::egl {
namespace {

[[gnu::destructor]] void at_exit() {
    ThreadState::flush_at_exit();
}

}  // namespace

Driver& Driver::instance() {
    static auto* const driver = new Driver;
    return *driver;
}

Driver::Driver() {
    StreamPool::instance();  // Its lock is taken after ours, so its fork handlers must come first.
    ::pthread_atfork([] { instance().mutex.lock(); }, [] { instance().mutex.unlock(); },
                     [] { instance().after_fork_in_child(); });
}

void Driver::after_fork_in_child() {
    ThreadState::after_fork_in_child();
    for (Display& display : displays_) keep_inherited(display.disown());
    mutex.unlock();
}

Display& Driver::display_for(const Display::Key& key) {
    const auto found = std::ranges::find(displays_, key, &Display::key);
    return found != displays_.end() ? *found : displays_.emplace_back(key);
}

Display& Driver::find(EGLDisplay handle) {
    const auto found =
        std::ranges::find(displays_, handle, [](Display& each) -> EGLDisplay { return &each; });
    require(found != displays_.end(), EGL_BAD_DISPLAY);
    return *found;
}

}  // namespace goldpipe::guest::egl
