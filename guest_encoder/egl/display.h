// An EGLDisplay from eglInitialize to eglTerminate: a window system, the host's configs, and the
// objects made on it.
#pragma once

#include <unordered_map>

#include "guest_encoder/egl/debug.h"
#include "guest_encoder/egl/host_object.h"
#include "guest_encoder/egl/lock.h"
#include "guest_encoder/egl/window_system.h"
#include "guest_encoder/gl/payloads.h"

namespace goldpipe::guest::egl {

/// Any thread may call anything. Only its table of objects ever changes.
class Display {
public:
    /// Throws std::runtime_error.
    Display(EGLDisplay its_handle,
            const std::function<std::unique_ptr<WindowSystem>()>& open_windows);

    /// Destroys its objects, and takes no more.
    void terminate();

    [[nodiscard]] const std::string& extensions() const { return *extensions_; }
    [[nodiscard]] bool has(std::string_view extension) const;
    [[nodiscard]] bool has_desktop_gl() const;
    /// Null on a platform with no windows.
    [[nodiscard]] WindowSystem* windows() const { return windows_.get(); }

    [[nodiscard]] std::span<const Config> configs() const { return configs_; }
    /// Throws EGL_BAD_CONFIG.
    [[nodiscard]] const Config& config(EGLConfig wanted) const;

    /// Returns the program's name for the object.
    void* add(const std::shared_ptr<HostObject>& object);

    /// The caller holds the EGL lock. Null if there is none.
    [[nodiscard]] std::shared_ptr<HostObject> look_up(wire::Handle wanted) const;

    /// Throws T::kBadHandle.
    template <typename T>
    [[nodiscard]] std::shared_ptr<T> find(const void* pointer) const {
        const std::lock_guard lock(egl_lock);
        return find_locked<T>(pointer);
    }

    template <typename T>
    [[nodiscard]] std::shared_ptr<T> find_unless_null(const void* pointer) const {
        return pointer != nullptr ? find<T>(pointer) : nullptr;
    }

    template <typename T>
    void destroy(const void* pointer) {
        std::unique_lock lock(egl_lock);
        const std::shared_ptr<T> object = find_locked<T>(pointer);
        objects_.erase(object->handle());
        lock.unlock();
        object->destroyed();
    }

    template <typename T, typename Predicate>
    [[nodiscard]] bool has_object(Predicate predicate) const {
        const std::lock_guard lock(egl_lock);
        return std::ranges::any_of(objects_, [&](const auto& entry) {
            const auto* const object = dynamic_cast<const T*>(entry.second.get());
            return object != nullptr && predicate(*object);
        });
    }

    EGLDisplay handle;

private:
    template <typename T>
    [[nodiscard]] std::shared_ptr<T> find_locked(const void* pointer) const {
        auto object = std::dynamic_pointer_cast<T>(look_up(wire::Handle{number_of(pointer)}));
        require(object != nullptr, T::kBadHandle);
        debug::note_object(object->label);
        return object;
    }

    const std::string* extensions_;  ///< A program may keep it from before eglTerminate.
    std::unique_ptr<WindowSystem> windows_;
    std::vector<Config> configs_;
    std::unordered_map<wire::Handle, std::shared_ptr<HostObject>> objects_;
    bool is_terminated_ = false;
};

}  // namespace goldpipe::guest::egl
