#include <SDL.h>

#include "host_decoder/gl/channel_order.h"
#include "host_decoder/window/painter.h"

namespace goldpipe::host {
namespace {

class CopyingPainter final : public Painter {
public:
    CopyingPainter(Screen& screen, SDL_Window& window) : screen_(screen), window_(window) {}

    void paint(bool is_stale) override {
        SDL_Surface* const surface = SDL_GetWindowSurface(&window_);
        if (surface == nullptr) throw std::runtime_error(SDL_GetError());
        const Extent size{surface->w, surface->h};
        if (std::exchange(size_, size) != size || is_stale) number_ = 0;
        Damage painted;
        if (surface->format->format == SDL_PIXELFORMAT_XRGB8888) {
            painted = fill(size, surface->pixels, surface->pitch / 4);
        } else {
            number_ = 0;
            std::vector<std::uint32_t> pixels(size.width * size.height);
            fill(size, pixels.data(), size.width);
            SDL_ConvertPixels(size.width, size.height, SDL_PIXELFORMAT_XRGB8888, pixels.data(),
                              4 * size.width, surface->format->format, surface->pixels,
                              surface->pitch);
        }
        std::vector<SDL_Rect> rects;
        for (const Rect& rect : painted.value_or(std::vector{Rect::of(size)}))
            rects.push_back({rect.left, rect.top, rect.width(), rect.height()});
        SDL_UpdateWindowSurfaceRects(&window_, rects.data(), rects.size());
    }

private:
    /// Returns what it has changed.
    Damage fill(Extent size, void* pixels, int pitch) {
        // On Wayland SDL shows the pixels through a GL context, which it takes to be still current.
        SDL_GL_MakeCurrent(&window_, nullptr);
        auto [frame, damage] = screen_.frame_since(number_);
        const ThreadRelease release;
        Job job(bench_.enter());
        if (!frame || frame->extent != size) {
            const std::shared_ptr<Picture> scaled = scaled_.take(job, size);
            draw_letterboxed(job, frame.get(), *scaled);
            scaled->read(job, pixels, pitch);
            number_ = 0;
            return std::nullopt;
        }
        if (!damage || !is_small(*damage, size)) {
            frame->read(job, pixels, pitch);
            return std::nullopt;
        }
        std::erase_if(*damage, [](const Rect& rect) { return rect.is_empty(); });
        for (const Rect& rect : *damage) read_part(job, *frame, rect, pixels, pitch);
        return damage;
    }

    static bool is_small(std::span<const Rect> damage, Extent size) {
        double area = 0;
        for (const Rect& rect : damage) area += 1.0 * rect.width() * rect.height();
        return area < 0.6 * size.width * size.height;
    }

    static void read_part(Job& job, Picture& frame, const Rect& part, void* pixels, int pitch) {
        const BoundPicture source(job, frame, BoundPicture::Role::kReadFrom);
        std::uint32_t* const corner =
            static_cast<std::uint32_t*>(pixels) + part.top * pitch + part.left;
        const auto read_as = [&](GLenum format) {
            job.gl.ReadPixels(part.left, part.top, part.width(), part.height(), format,
                              GL_UNSIGNED_BYTE, corner);
            return job.gl.GetError() == GL_NO_ERROR;
        };
        job.gl.GetError();
        job.gl.PixelStorei(GL_PACK_ROW_LENGTH, pitch);
        if (!read_as(GL_BGRA_EXT) && read_as(GL_RGBA)) {
            for (int y = 0; y < part.height(); ++y)
                swap_red_and_blue({corner + y * pitch, static_cast<std::size_t>(part.width())});
        }
        job.gl.PixelStorei(GL_PACK_ROW_LENGTH, 0);
    }

    Screen& screen_;
    SDL_Window& window_;
    Workbench bench_{screen_.display};
    PicturePool scaled_{screen_.display};
    Extent size_;
    std::uint64_t number_ = 0;  ///< Of the frame that the window's pixels hold, or 0.
};

}  // namespace

std::unique_ptr<Painter> make_copying_painter(Screen& screen, SDL_Window& window) {
    return std::make_unique<CopyingPainter>(screen, window);
}

}  // namespace goldpipe::host
