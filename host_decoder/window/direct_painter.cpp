// The window has an EGL display of its own, so that the guest's does not depend on there being a
// window, or on the kind of desktop. The two share one picture, as a dma-buf.
#include <SDL.h>

#include "host_decoder/egl/dma_buf.h"
#include "host_decoder/gl/capabilities.h"
#include "host_decoder/window/painter.h"

namespace goldpipe::host {
namespace {

void require_of_sdl(bool has_worked) {
    if (!has_worked) throw std::runtime_error(SDL_GetError());
}

using SdlContext = std::unique_ptr<void, void (*)(SDL_GLContext)>;

/// It is left current.
SdlContext create_sdl_context(SDL_Window& window) {
    SdlContext context(SDL_GL_CreateContext(&window), SDL_GL_DeleteContext);
    require_of_sdl(context != nullptr);
    if (eglGetCurrentContext() == EGL_NO_CONTEXT) throw std::runtime_error("SDL does not use EGL");
    SDL_GL_SetSwapInterval(1);
    return context;
}

class DirectPainter final : public Painter {
public:
    DirectPainter(Screen& screen, SDL_Window& window) : screen_(screen), window_(window) {
        gl_.GenTextures(1, &texture_);
        gl_.GenFramebuffers(1, &framebuffer_);
    }

    void paint(bool /*is_stale*/) override {
        Extent size;
        SDL_GL_GetDrawableSize(&window_, &size.width, &size.height);
        const bool is_resized = !shared_ || shared_->extent != size;
        // Fences do not pass from one display to another, so this thread waits for each in turn.
        wait_on_cpu(lane_.display, lane_.last_fence());
        draw_shared(size);

        require_of_sdl(SDL_GL_MakeCurrent(&window_, context_.get()) == 0);
        if (is_resized) import_shared();
        // A driver may take up a window's new size only at the next swap.
        for (int swaps = is_resized ? 2 : 1; swaps > 0; --swaps) {
            gl_.BlitFramebuffer(0, 0, size.width, size.height, 0, size.height, size.width, 0,
                                GL_COLOR_BUFFER_BIT, GL_NEAREST);
            lane_.submit();
            SDL_GL_SwapWindow(&window_);
        }
    }

private:
    void draw_shared(Extent size) {
        SDL_GL_MakeCurrent(&window_, nullptr);
        const std::shared_ptr<Picture> frame = screen_.frame();
        const ThreadRelease release;
        {
            Job job(bench_.enter());
            if (!shared_ || shared_->extent != size) {
                shared_.emplace(job, GL_RGBA8, size);
                exported_ = export_dma_buf(job.display, *shared_);
            }
            draw_letterboxed(job, frame.get(), *shared_);
        }
        for (const auto& fence : bench_.last_fences()) wait_on_cpu(screen_.display.get(), fence);
    }

    /// Makes it the read framebuffer.
    void import_shared() {
        const Image image = import_dma_buf(lane_.display, std::exchange(exported_, {}));
        gl_.BindTexture(GL_TEXTURE_2D, texture_);
        gl_.EGLImageTargetTexture2DOES(GL_TEXTURE_2D, image.get());
        gl_.BindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_);
        gl_.FramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture_,
                                 0);
        if (gl_.CheckFramebufferStatus(GL_READ_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
            throw std::runtime_error("the desktop's driver cannot read the guest's pictures");
    }

    Screen& screen_;
    SDL_Window& window_;
    Workbench bench_{screen_.display};
    std::optional<Picture> shared_;
    DmaBuf exported_;

    const SdlContext context_ = create_sdl_context(window_);
    const Driver gl_{Capabilities()};
    Lane lane_{eglGetCurrentDisplay(), gl_};
    GLuint texture_ = 0;
    GLuint framebuffer_ = 0;
};

}  // namespace

std::unique_ptr<Painter> make_direct_painter(Screen& screen, SDL_Window& window) {
    return std::make_unique<DirectPainter>(screen, window);
}

}  // namespace goldpipe::host
