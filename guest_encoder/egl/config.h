// EGL configs: the host's, fitted to the guest's window system, and how programs choose among them.
#pragma once

#include <map>
#include <optional>
#include <span>

#include "guest_encoder/egl/error.h"

namespace goldpipe::guest::egl {

/// What a window system makes of configs.
struct Visual {
    /// That of X11's windows. Without one, a config's visual is its Android pixel format.
    std::optional<EGLint> id;
    EGLint type = EGL_NONE;
    bool is_eight_bit = true;    ///< Other depths are converted at each swap.
    bool is_paced = true;        ///< A swap can wait for the display's refresh.
    bool is_drm_format = false;  ///< A config's visual is that, in place of Android's.
};

class Config {
public:
    /// Without a `visual` there are no windows.
    Config(const wire::ConfigValues& host_values, const std::optional<Visual>& visual,
           bool has_desktop_gl);

    /// Throws EGL_BAD_ATTRIBUTE.
    EGLint operator[](EGLint name) const;

    [[nodiscard]] EGLint id() const { return (*this)[EGL_CONFIG_ID]; }
    [[nodiscard]] EGLConfig handle() const {
        return reinterpret_cast<EGLConfig>(static_cast<std::uintptr_t>(id()));
    }
    /// The Android pixel format of its colour buffer, or 0 if there is none.
    [[nodiscard]] int pixel_format() const;
    [[nodiscard]] bool supports(EGLint surface_bit) const {
        return ((*this)[EGL_SURFACE_TYPE] & surface_bit) != 0;
    }

private:
    std::map<EGLint, EGLint> values_;
};

/// eglChooseConfig (EGL 1.5, section 3.4.1): those that match, best first.
std::vector<const Config*> choose_configs(std::span<const Config> configs,
                                          const Attributes& wanted);

}  // namespace goldpipe::guest::egl
