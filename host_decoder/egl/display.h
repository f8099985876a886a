// The host's EGL driver, which needs no window system.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host_decoder/es1/stand_in.h"
#include "transport/api/egl_error.h"
#include "transport/api/word_list.h"
#include "transport/wire/messages.h"

namespace goldpipe::host {

/// Returns `result` unless it is false or null.
template <typename Result>
Result checked(Result result) {
    if (!result) throw EglError{eglGetError()};
    return result;
}

template <typename Function>
Function extension(const char* name) {
    return reinterpret_cast<Function>(eglGetProcAddress(name));
}

/// What went wrong, for people to read. An EglError has its number in it.
std::string describe(const std::exception& error);

/// Ends the list with EGL_NONE. Only the `allowed` names get through to the driver, since others
/// could carry a pointer or a descriptor.
template <typename Value = EGLint>
std::vector<Value> attribute_list(std::span<const wire::Attribute> attributes,
                                  std::span<const EGLint> allowed) {
    std::vector<Value> list;
    for (const auto [name, value] : attributes) {
        if (!contains(allowed, name)) throw EglError{EGL_BAD_ATTRIBUTE};
        list.insert(list.end(), {name, value});
    }
    list.push_back(EGL_NONE);
    return list;
}

/// Empty where the driver does not say.
std::string device_string(EGLDeviceEXT device, EGLint name);
[[nodiscard]] bool is_gpu(EGLDeviceEXT device);

class Display {
public:
    /// Starts the driver. Throws std::runtime_error, saying what it lacks.
    explicit Display(EGLDisplay display);
    Display(const Display&) = delete;
    Display& operator=(const Display&) = delete;
    ~Display() = default;

    [[nodiscard]] EGLDisplay get() const { return display_.get(); }
    [[nodiscard]] bool is_on_cpu() const { return device_.is_software; }
    /// The format in which the host's own pictures are quickest to copy and blend. Mesa's CPU
    /// rasteriser has fast paths for BGRA alone.
    [[nodiscard]] GLenum picture_format() const { return is_on_cpu() ? GL_BGRA_EXT : GL_RGBA8; }
    /// A text is empty where the driver does not say.
    struct Device {
        bool is_software;
        std::string driver;
        std::string node;
        std::string render_node;
    };
    [[nodiscard]] const Device& device() const { return device_; }
    [[nodiscard]] const std::string& extensions() const { return extensions_; }
    [[nodiscard]] bool has(std::string_view name) const {
        return contains(split_words(extensions_), name);
    }

    /// The configs that can render GL ES into a pbuffer.
    [[nodiscard]] std::span<const wire::ConfigValues> configs() const { return values_; }
    /// By EGL_CONFIG_ID, where 0 stands for EGL_NO_CONFIG_KHR. Throws EglError.
    [[nodiscard]] EGLConfig config(EGLint id) const;

    mutable Offers offers;
    mutable es1::Translations translations;

private:
    static void terminate(EGLDisplay display);
    void read_device();
    void read_configs();
    void settle_es1();

    const std::unique_ptr<void, void (*)(EGLDisplay)> display_;
    std::string extensions_;
    Device device_{};
    std::vector<EGLConfig> configs_;
    std::vector<wire::ConfigValues> values_;
};

}  // namespace goldpipe::host
