#include <SDL.h>

#include "host_decoder/window/painter.h"

namespace goldpipe::host {
namespace {

class CopyingPainter final : public Painter {
public:
    CopyingPainter(Screen& screen, SDL_Window& window) : screen_(screen), window_(window) {}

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
        // On Wayland SDL shows the pixels through a GL context, which it takes to be still current.
        SDL_GL_MakeCurrent(&window_, nullptr);
        const std::shared_ptr<Picture> frame = screen_.frame();
        const ThreadRelease release;
        Job job(bench_.enter());
        if (frame && frame->extent == size) return frame->read(job, pixels, pitch);
        const std::shared_ptr<Picture> scaled = scaled_.take(job, size);
        draw_letterboxed(job, frame.get(), *scaled);
        scaled->read(job, pixels, pitch);
    }

    Screen& screen_;
    SDL_Window& window_;
    Workbench bench_{screen_.display};
    PicturePool scaled_{screen_.display};
};

}  // namespace

std::unique_ptr<Painter> make_copying_painter(Screen& screen, SDL_Window& window) {
    return std::make_unique<CopyingPainter>(screen, window);
}

}  // namespace goldpipe::host
