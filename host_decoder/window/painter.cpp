#include "host_decoder/window/painter.h"

#include <SDL.h>

#include "host_decoder/screen/screen.h"

// Last, since it brings in Xlib's macros.
#include <SDL_syswm.h>

#include <cmath>

namespace goldpipe::host {
namespace {

class CopyingPainter final : public Painter {
public:
    CopyingPainter(Screen& screen, SDL_Window& window)
        : screen_(screen), window_(window), bench_(screen.display), gl_(bench_.enter()) {}

    void paint() override {
        SDL_Surface* const surface = SDL_GetWindowSurface(&window_);
        if (surface == nullptr) throw std::runtime_error(SDL_GetError());
        const Extent size{surface->w, surface->h};
        if (surface->format->format == SDL_PIXELFORMAT_XRGB8888) {
            fill(size, surface->pixels, surface->pitch / 4);
        } else {
            std::vector<std::uint32_t> pixels(size.width * size.height);
            fill(size, pixels.data(), size.width);
            SDL_ConvertPixels(size.width, size.height, SDL_PIXELFORMAT_XRGB8888, pixels.data(),
                              4 * size.width, surface->format->format, surface->pixels,
                              surface->pitch);
        }
        SDL_UpdateWindowSurface(&window_);
    }

private:
    void fill(Extent size, void* pixels, int pitch) {
        if (screen_.copy(gl_, size, pixels, pitch)) return;
        if (std::exchange(scaled_size_, size) != size) {
            scaled_ = create_image(screen_.display, gl_, screen_.display.picture_format(), size);
        }
        {
            BoundImage target(gl_, *scaled_);
            target.attach(GL_DRAW_FRAMEBUFFER);
            screen_.blit(gl_, letterbox(screen_.picture_extent(), size));
        }
        BoundImage source(gl_, *scaled_);
        source.attach(GL_READ_FRAMEBUFFER);
        read_xrgb(gl_, size, pixels, pitch);
    }

    Screen& screen_;
    SDL_Window& window_;
    Workbench bench_;
    const Driver& gl_;
    Extent scaled_size_;
    std::optional<Image> scaled_;
};

class DirectPainter final : public Painter {
public:
    DirectPainter(Screen& screen, SDL_Window& window, EGLNativeWindowType native)
        : screen_(screen),
          window_(window),
          config_(screen.display.window_config()),
          surface_(screen.display,
                   eglCreateWindowSurface(screen.display.get(), config_, native, nullptr)),
          bench_(screen.display),
          gl_(bench_.enter(config_, surface_.get(), surface_.get())) {}
    DirectPainter(const DirectPainter&) = delete;
    DirectPainter& operator=(const DirectPainter&) = delete;
    ~DirectPainter() override { eglReleaseThread(); }  // The surface must go before its window.

    void paint() override {
        Extent size;
        SDL_GetWindowSizeInPixels(&window_, &size.width, &size.height);
        // A driver may take up a window's new size only at the next swap.
        const int swaps = std::exchange(size_, size) == size ? 1 : 2;
        for (int i = 0; i < swaps; ++i) {
            Rect area = letterbox(screen_.picture_extent(), size);
            area = {area.left, size.height - area.top, area.right, size.height - area.bottom};
            screen_.blit(gl_, area);
            checked(eglSwapBuffers(screen_.display.get(), surface_.get()));
        }
    }

private:
    Screen& screen_;
    SDL_Window& window_;
    EGLConfig config_;
    Owned<eglDestroySurface> surface_;
    Workbench bench_;
    const Driver& gl_;
    Extent size_;
};

}  // namespace

std::unique_ptr<Painter> make_painter(Screen& screen, SDL_Window& window) {
    SDL_SysWMinfo system{};
    SDL_VERSION(&system.version);
    if (screen.display.window_config() != nullptr && SDL_GetWindowWMInfo(&window, &system) &&
        system.subsystem == SDL_SYSWM_X11) {
        return std::make_unique<DirectPainter>(screen, window, system.info.x11.window);
    }
    return std::make_unique<CopyingPainter>(screen, window);
}

Rect letterbox(Extent picture, Extent room) {
    const double scale = std::min(static_cast<double>(room.width) / picture.width,
                                  static_cast<double>(room.height) / picture.height);
    const long width = std::max(std::lround(picture.width * scale), 1L);
    const long height = std::max(std::lround(picture.height * scale), 1L);
    return Rect::at((room.width - width) / 2, (room.height - height) / 2, width, height);
}

}  // namespace goldpipe::host
