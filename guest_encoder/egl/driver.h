// The process's displays, and the lock that guards them and their objects.
#pragma once

#include <list>
#include <mutex>

#include "guest_encoder/egl/display.h"

namespace goldpipe::guest::egl {

class Driver {
public:
    /// Never destroyed: programs call EGL from their exit handlers.
    static Driver& instance();

    /// The same key always gives the same display.
    Display& display_for(const Display::Key& key);
    /// Throws EGL_BAD_DISPLAY.
    Display& find(EGLDisplay handle);

    /// The one EGLDeviceEXT, which stands for the renderer.
    EGLDeviceEXT device() { return this; }

    /// Keeps an object that was copied from the parent process from ever being destroyed: it
    /// refers to threads and to shared memory that a forked child does not have.
    void keep_inherited(std::shared_ptr<void> object) { inherited_.push_back(std::move(object)); }

    std::mutex mutex;

private:
    Driver();
    void after_fork_in_child();

    std::list<Display> displays_;
    std::vector<std::shared_ptr<void>> inherited_;
};

}  // namespace goldpipe::guest::egl
