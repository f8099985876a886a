// The process's displays.
#pragma once

#include <list>

#include "guest_encoder/egl/display.h"

namespace goldpipe::guest::egl {

/// Any thread may call anything. A handle that names no display throws EGL_BAD_DISPLAY.
class Driver {
public:
    /// What eglGetPlatformDisplay was given.
    struct Key {
        EGLenum platform;
        void* native;
        int screen = -1;  ///< Negative for the default one.

        bool operator==(const Key&) const = default;
    };
    /// Null on a platform with no windows. Throws std::runtime_error.
    using OpenWindows = std::unique_ptr<WindowSystem> (*)(const Key&);

    /// Never destroyed: programs call EGL from their exit handlers.
    static Driver& instance();

    /// The same key always gives the same handle.
    EGLDisplay handle_for(const Key& key);
    EGLenum platform_of(EGLDisplay handle);
    /// Throws EGL_NOT_INITIALIZED, having logged the cause.
    void initialize(EGLDisplay handle, OpenWindows open_windows);
    void terminate(EGLDisplay handle);
    /// Null unless it is initialized.
    std::shared_ptr<Display> find_if_initialized(EGLDisplay handle);
    /// Throws EGL_NOT_INITIALIZED instead.
    std::shared_ptr<Display> find(EGLDisplay handle);
    /// Of any display. Null if there is none.
    std::shared_ptr<HostObject> find_object(wire::Handle handle);
    /// False if the display has been given one before.
    bool take_blob_cache(EGLDisplay handle);
    void set_label(EGLDisplay handle, EGLLabelKHR label);

    /// With no display initialized, the program may think that EGL holds nothing of its process's.
    void rest_if_unused();

    /// The one EGLDeviceEXT, which stands for the renderer.
    EGLDeviceEXT device() { return this; }

private:
    struct Entry {
        const Key key;
        std::shared_ptr<Display> display;
        bool has_blob_cache = false;
        EGLLabelKHR label = nullptr;
    };

    Driver();
    void after_fork_in_child();
    /// The caller holds the EGL lock.
    Entry& entry_of(EGLDisplay handle);

    std::list<Entry> entries_;
    /// What was copied from the parent process. It is never destroyed, since it refers to threads
    /// and to shared memory that a forked child does not have.
    std::vector<std::shared_ptr<void>> inherited_;
};

}  // namespace goldpipe::guest::egl
