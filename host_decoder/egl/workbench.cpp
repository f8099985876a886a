#include "host_decoder/egl/workbench.h"

#include <cstdlib>

#include "host_decoder/egl/own_program.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

/// After a reset of the GPU, amdgpu ends without a word any process that did not ask to be told.
EGLContext create_own_context(const Display& display, EGLenum api, EGLConfig config,
                              bool& hears_of_resets) {
    const EGLint strategy = api == EGL_OPENGL_API
                                ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY
                                : EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT;
    std::array attributes{EGL_CONTEXT_MAJOR_VERSION, 3, strategy, EGL_LOSE_CONTEXT_ON_RESET,
                          EGL_NONE};
    try {
        return create_context(display, api, config, EGL_NO_CONTEXT, attributes.data());
    } catch (const EglError&) {
        hears_of_resets = false;
        attributes[2] = EGL_NONE;
        return create_context(display, api, config, EGL_NO_CONTEXT, attributes.data());
    }
}

/// Every colour buffer is lost with the contexts. A new renderer is the one clean way on, and both
/// the launcher and the guest know how to get to one.
[[noreturn]] void end_after_reset() {
    log_line("the host's GPU was reset, so the guest's contexts are lost");
    std::_Exit(EXIT_FAILURE);
}

}  // namespace

Workbench::Bench::Bench(const Display& display, EGLenum api, EGLConfig config)
    : api_(api), context_(display, create_own_context(display, api, config, hears_of_resets_)) {}

/// Zink notes a barrier for its next draw when it touches an image that another context has bound,
/// and crashes there if the image has been freed by then. So it gets a draw while they all live.
void Workbench::Bench::let_go_of_pictures() {
    const Driver& gl = *gl_;
    if (idle_program_ == 0) {
        idle_program_ =
            link_own_program(gl, {"#version 100\nvoid main() { gl_Position = vec4(2, 2, 2, 1); }"},
                             {"#version 100\nvoid main() { gl_FragColor = vec4(0); }"});
        GLuint pixel = 0;
        gl.GenRenderbuffers(1, &pixel);
        gl.BindRenderbuffer(GL_RENDERBUFFER, pixel);
        gl.RenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 1, 1);
        gl.GenFramebuffers(1, &idle_framebuffer_);
        gl.BindFramebuffer(GL_DRAW_FRAMEBUFFER, idle_framebuffer_);
        gl.FramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                                   pixel);
    }
    gl.BindFramebuffer(GL_DRAW_FRAMEBUFFER, idle_framebuffer_);
    gl.UseProgram(idle_program_);
    gl.DrawArrays(GL_TRIANGLES, 0, 3);
    gl.BindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
}

Workbench::Workbench(const Display& display)
    : display_(display), needs_configs_(!display.has("EGL_KHR_no_config_context")) {}

Workbench::Bench& Workbench::enter(EGLConfig config, EGLSurface draw, EGLSurface read,
                                   EGLenum api) {
    if (!needs_configs_) config = EGL_NO_CONFIG_KHR;
    Bench& bench = benches_.try_emplace({config, api}, display_, api, config).first->second;
    checked(eglMakeCurrent(display_.get(), draw, read, bench.context_.get()));
    if (bench.gl_ == nullptr) {
        const Offer& offer = display_.offers.to_current();
        bench.gl_ = &offer.gl;
        bench.lane_.emplace(display_.get(), offer.gl);
        const auto* const renderer =
            reinterpret_cast<const char*>(bench.gl_->GetString(GL_RENDERER));
        bench.is_zink_ = std::string_view(renderer).starts_with("zink");
        bench.hears_of_resets_ &= std::ranges::any_of(
            std::array{"GL_KHR_robustness", "GL_EXT_robustness", "GL_ARB_robustness"},
            [&](const char* name) { return offer.capabilities.has(name); });
    }
    return bench;
}

Workbench::Bench& Workbench::enter() {
    return enter(display_.config(display_.configs().front().front()), EGL_NO_SURFACE,
                 EGL_NO_SURFACE);
}

std::vector<std::shared_ptr<Fence>> Workbench::last_fences() const {
    std::vector<std::shared_ptr<Fence>> fences;
    for (const auto& [key, bench] : benches_) {
        if (bench.lane_) fences.push_back(bench.lane_->last_fence());
    }
    return fences;
}

void Job::use(Uses& uses, Access access) {
    bench_.lane_->await(uses, access);
    uses_.emplace_back(&uses, access);
}

Job::~Job() {
    if (bench_.is_zink_) bench_.let_go_of_pictures();
    bench_.lane_->submit();
    for (const auto& [uses, access] : uses_) bench_.lane_->note(*uses, access);
    if (bench_.hears_of_resets_ && gl.GetGraphicsResetStatus() != GL_NO_ERROR) end_after_reset();
}

}  // namespace goldpipe::host
