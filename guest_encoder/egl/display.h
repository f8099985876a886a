// An EGLDisplay: a window system, the host's configs, and the objects made on it.
#pragma once

#include <unordered_map>

#include "guest_encoder/egl/host_object.h"
#include "guest_encoder/egl/window_system.h"
#include "guest_encoder/gl/payloads.h"

namespace goldpipe::guest::egl {

/// The driver's lock guards all of it.
class Display {
public:
    /// What eglGetPlatformDisplay was given.
    struct Key {
        EGLenum platform;
        void* native;
        int screen = -1;  ///< Negative for the default one.

        bool operator==(const Key&) const = default;
    };

    explicit Display(const Key& display_key) : key(display_key) {}

    /// Throws EGL_NOT_INITIALIZED, having logged the cause.
    void initialize();
    void terminate();
    /// In a forked child: terminates the display, and gives away what must not be destroyed there.
    std::shared_ptr<void> disown();

    [[nodiscard]] bool is_initialized() const { return is_initialized_; }
    [[nodiscard]] const std::string& extensions() const { return extensions_; }
    [[nodiscard]] bool has(std::string_view extension) const;
    /// Null on a platform with no windows.
    [[nodiscard]] WindowSystem* windows() const { return windows_.get(); }

    [[nodiscard]] std::span<const Config> configs() const { return configs_; }
    /// Throws EGL_BAD_CONFIG.
    [[nodiscard]] const Config& config(EGLConfig handle) const;

    /// Returns the program's name for the object.
    void* add(const std::shared_ptr<HostObject>& object);

    /// Throws T::kBadHandle.
    template <typename T>
    [[nodiscard]] std::shared_ptr<T> find(const void* pointer) const {
        const auto entry = objects_.find(wire::Handle{number_of(pointer)});
        auto object =
            entry != objects_.end() ? std::dynamic_pointer_cast<T>(entry->second) : nullptr;
        require(object != nullptr, T::kBadHandle);
        return object;
    }

    template <typename T>
    [[nodiscard]] std::shared_ptr<T> find_unless_null(const void* pointer) const {
        return pointer != nullptr ? find<T>(pointer) : nullptr;
    }

    template <typename T>
    void destroy(const void* pointer) {
        const std::shared_ptr<T> object = find<T>(pointer);
        object->destroyed();
        objects_.erase(object->handle());
    }

    template <typename T, typename Predicate>
    [[nodiscard]] bool has_object(Predicate predicate) const {
        return std::ranges::any_of(objects_, [&](const auto& entry) {
            const auto* const object = dynamic_cast<const T*>(entry.second.get());
            return object != nullptr && predicate(*object);
        });
    }

    const Key key;
    bool has_blob_cache = false;

private:
    using Objects = std::unordered_map<wire::Handle, std::shared_ptr<HostObject>>;

    bool is_initialized_ = false;
    std::string extensions_;
    std::vector<Config> configs_;
    std::unique_ptr<WindowSystem> windows_;
    Objects objects_;
};

}  // namespace goldpipe::guest::egl
