// The host's EGL driver, which needs no window system.
#pragma once

#include <span>
#include <string>
#include <vector>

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

class Display {
public:
    struct Wish {
        int device = -1;  ///< Negative for the best: a GPU before a software device.
        bool is_software = false;
        bool will_have_window =
            false;  ///< One that can draw into X11 windows is then better still.
    };

    static int device_count();

    /// Throws std::runtime_error, saying why none would do.
    explicit Display(const Wish& wish);
    Display(const Display&) = delete;
    Display& operator=(const Display&) = delete;
    ~Display();

    [[nodiscard]] EGLDisplay get() const { return display_; }
    /// The format in which the host's own pictures are quickest to copy and blend. Mesa's CPU
    /// rasteriser has fast paths for BGRA alone.
    [[nodiscard]] GLenum picture_format() const { return picture_format_; }
    /// Its driver and versions, for people to read.
    [[nodiscard]] std::string describe() const;
    /// A text is empty where the driver does not say.
    struct Device {
        bool is_software;
        std::string driver;
        std::string node;
        std::string render_node;
    };
    [[nodiscard]] Device device() const;
    [[nodiscard]] const std::string& extensions() const { return extensions_; }

    /// The configs that can render GL ES into a pbuffer.
    [[nodiscard]] std::span<const wire::ConfigValues> configs() const { return values_; }
    /// By EGL_CONFIG_ID, where 0 stands for EGL_NO_CONFIG_KHR. Throws EglError.
    [[nodiscard]] EGLConfig config(EGLint id) const;

    /// For an opaque X11 window. Null if this display cannot draw into one.
    [[nodiscard]] EGLConfig window_config() const;

private:
    void read_configs();

    EGLDisplay display_;
    std::string extensions_;
    GLenum picture_format_;
    std::vector<EGLConfig> configs_;
    std::vector<wire::ConfigValues> values_;
};

}  // namespace goldpipe::host
