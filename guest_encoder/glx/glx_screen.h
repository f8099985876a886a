// A screen of one of the program's X connections.
#pragma once

#include "guest_encoder/glx/screen_configs.h"

namespace goldpipe::guest::glx {

/// Any thread may call anything.
class GlxScreen {
public:
    /// Throws std::runtime_error.
    GlxScreen(::Display* its_display, int number);

    /// It is slow the first time.
    const message::DescribeDriverFields& driver();
    /// For a swap of a drawable that is not current. Hold `spare_mutex` while it is.
    std::shared_ptr<egl::EglContext> spare_context(const FbConfig& config);
    /// A context with no config of EGL's can be bound to any drawable, as GLX programs expect.
    [[nodiscard]] const egl::Config* config_for_context(const FbConfig* config) const;

    ::Display* const display;
    const egl::Display base;
    ScreenConfigs& configs;
    const std::string& extensions;
    std::mutex spare_mutex;

private:
    std::mutex mutex_;  ///< Guards all that follows.
    std::optional<message::DescribeDriverFields> driver_;
    std::map<const egl::Config*, std::shared_ptr<egl::EglContext>> spare_contexts_;
};

}  // namespace goldpipe::guest::glx
