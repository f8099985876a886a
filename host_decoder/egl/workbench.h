// A thread's own GL contexts, in which the host works on surfaces and pictures. None of the
// program's state is read or changed by that work.
#pragma once

#include <map>
#include <optional>

#include "host_decoder/egl/gpu_order.h"

namespace goldpipe::host {

class Workbench {
public:
    /// One of its contexts.
    class Bench {
    public:
        Bench(const Display& display, EGLenum api, EGLConfig config);

        [[nodiscard]] const Driver& gl() const { return *gl_; }

    private:
        friend Workbench;
        friend class Job;

        void let_go_of_pictures();

        const EGLenum api_;
        bool hears_of_resets_ = true;
        OwnedContext context_;
        const Driver* gl_ = nullptr;
        std::optional<Lane> lane_;
        bool is_zink_ = false;
        GLuint idle_program_ = 0;
        GLuint idle_framebuffer_ = 0;
    };

    explicit Workbench(const Display& display);

    /// Makes a context current on surfaces of `config`. Only desktop GL can copy into a
    /// multisampled one, but only ES is sure to be there. Throws EglError.
    Bench& enter(EGLConfig config, EGLSurface draw, EGLSurface read,
                 EGLenum api = EGL_OPENGL_ES_API);
    /// With no surface, and always the same context.
    Bench& enter();

    /// All the work so far is done when these have signalled.
    [[nodiscard]] std::vector<std::shared_ptr<Fence>> last_fences() const;

private:
    const Display& display_;
    const bool needs_configs_;
    std::map<std::pair<EGLConfig, EGLenum>, Bench> benches_;
};

/// Work in a bench that has just been entered. It is submitted when this ends, and what it uses
/// must last until then. If the GPU turns out to have been reset, the renderer ends.
class Job {
public:
    explicit Job(Workbench::Bench& bench)
        : gl(bench.gl()), display(bench.lane_->display), bench_(bench) {}
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;
    ~Job();

    /// Before the commands that make the use.
    void use(Uses& uses, Access access);
    [[nodiscard]] bool is_desktop() const { return bench_.api_ == EGL_OPENGL_API; }

    const Driver& gl;
    EGLDisplay display;

private:
    Workbench::Bench& bench_;
    std::vector<std::pair<Uses*, Access>> uses_;
};

}  // namespace goldpipe::host
