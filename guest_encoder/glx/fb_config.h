// GLX's configs, which are made from EGL's, and how programs choose among them.
#pragma once

#include <map>
#include <span>

#include "guest_encoder/glx/xlib.h"

namespace goldpipe::guest::glx {

/// A program's GLXFBConfig is the address of one.
struct FbConfig {
    FbConfig(egl::Config its_base, bool is_double, bool is_srgb);

    /// Empty if GLX has no such attribute.
    [[nodiscard]] std::optional<int> find(int name) const;
    int operator[](int name) const { return values.at(name); }
    [[nodiscard]] bool supports(int drawable_bit) const {
        return (values.at(GLX_DRAWABLE_TYPE) & drawable_bit) != 0;
    }

    egl::Config base;
    std::map<int, int> values;
    bool is_translucent = false;  ///< Its visual has alpha, which a compositor heeds.
};

/// glXChooseFBConfig (GLX 1.4, section 3.3.3): those that match, best first. Like Mesa, it passes
/// over an attribute that it does not know, since programs give those of extensions without asking.
std::vector<const FbConfig*> choose_configs(std::span<const FbConfig> configs,
                                            const egl::Attributes& wanted);

/// glXChooseVisual's list, in which a boolean has no value, as a list for choose_configs().
egl::Attributes read_visual_attributes(const int* list);

}  // namespace goldpipe::guest::glx
