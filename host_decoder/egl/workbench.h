// A stream's own GL context, in which the host works on surfaces. None of the program's state is
// read or changed by that work.
#pragma once

#include <map>
#include <optional>

#include "host_decoder/egl/owned.h"
#include "host_decoder/gl/capabilities.h"
#include "host_decoder/gl/driver.h"

namespace goldpipe::host {

class Workbench {
public:
    explicit Workbench(const Display& display)
        : display_(display),
          needs_configs_(
              !contains(split_words(display.extensions()), "EGL_KHR_no_config_context")) {}

    /// Makes the context current on surfaces of `config`. Only desktop GL can copy into a
    /// multisampled one, but only ES is sure to be there.
    const Driver& enter(EGLConfig config, EGLSurface draw, EGLSurface read,
                        EGLenum api = EGL_OPENGL_ES_API) {
        if (!needs_configs_) config = EGL_NO_CONFIG_KHR;
        Bench& bench = benches_.try_emplace({config, api}, display_, api, config).first->second;
        checked(eglMakeCurrent(display_.get(), draw, read, bench.context.get()));
        if (!bench.gl) bench.gl.emplace(Capabilities());
        return *bench.gl;
    }

    /// With no surface, and always the same context.
    const Driver& enter() {
        return enter(display_.config(display_.configs().front().front()), EGL_NO_SURFACE,
                     EGL_NO_SURFACE);
    }

private:
    struct Bench {
        Bench(const Display& display, EGLenum api, EGLConfig config)
            : context(display,
                      create_context(display, api, config, EGL_NO_CONTEXT,
                                     std::array{EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE}.data())) {}

        OwnedContext context;
        std::optional<Driver> gl;
    };

    const Display& display_;
    const bool needs_configs_;
    std::map<std::pair<EGLConfig, EGLenum>, Bench> benches_;
};

}  // namespace goldpipe::host
