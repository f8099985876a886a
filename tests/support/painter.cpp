// painter RRGGBB [shown|held|endless]: draws that colour over and over, and checks it, until its
// input ends. If it is shown, it fills the composer's display. A held one is shown, but prints
// "ready" and waits for an empty line before it draws. An endless frame keeps the driver busy.
//
// It prints "drawn" for the first good frame of each context, and "lost" when it has lost one. A
// wrong pixel, or a loss that EGL and GL do not both report, ends it with a failure.
#include <goldpipe/composer.h>
#include <poll.h>

#include <bit>
#include <climits>
#include <iostream>
#include <optional>

#include "tests/support/canvas.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

constexpr int kSide = 32;

bool has_input_ended(int milliseconds) {
    pollfd input{0, POLLIN};
    return ::poll(&input, 1, milliseconds) > 0;
}

class Easel {
public:
    explicit Easel(ANativeWindow* window)
        : canvas_({.config = {EGL_SURFACE_TYPE,
                              EGL_PBUFFER_BIT | (window != nullptr ? EGL_WINDOW_BIT : 0)},
                   .context = {EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY,
                               EGL_LOSE_CONTEXT_ON_RESET}},
                  window != nullptr ? android_display() : default_display()) {
        if (window == nullptr) return;
        surface_ = window_surface_ =
            eglCreateWindowSurface(canvas_.display, canvas_.config,
                                   reinterpret_cast<EGLNativeWindowType>(window), nullptr);
        if (surface_ == EGL_NO_SURFACE && glGetGraphicsResetStatus() == GL_NO_ERROR)
            throw std::logic_error("a living context gets no window: " +
                                   std::to_string(eglGetError()));
        if (!eglMakeCurrent(canvas_.display, surface_, surface_, canvas_.context)) {
            eglDestroySurface(canvas_.display, surface_);
            throw std::runtime_error("there is no window");
        }
        glViewport(0, 0, kSide, kSide);
    }
    Easel(const Easel&) = delete;
    Easel& operator=(const Easel&) = delete;
    ~Easel() { eglDestroySurface(canvas_.display, window_surface_); }

    /// Until the input ends, or the context is lost.
    void paint(Pixel colour, bool is_endless) const {
        make_texture(1, 1, colour.data());
        draw_texture();
        for (bool is_first = true; is_first || !has_input_ended(20); is_first = false) {
            clear_to(kBlank);
            glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
            if (is_endless) glDrawArraysInstanced(GL_TRIANGLES, 0, 30'000, INT_MAX);
            const Pixel drawn = pixel_at(1, 1);
            if (glGetGraphicsResetStatus() != GL_NO_ERROR) return require_loss();
            if (drawn != colour)
                throw std::logic_error(
                    "a pixel is wrong: " + std::to_string(std::bit_cast<std::uint32_t>(drawn)) +
                    ", with the error " + std::to_string(glGetError()));
            if (!eglSwapBuffers(canvas_.display, surface_)) return require_loss();
            if (is_first) std::cout << "drawn" << std::endl;
        }
    }

private:
    void require_loss() const {
        if (eglSwapBuffers(canvas_.display, surface_) || eglGetError() != EGL_CONTEXT_LOST)
            throw std::logic_error("EGL does not report the loss");
        std::cout << "lost" << std::endl;
    }

    const Canvas canvas_;
    EGLSurface surface_ = canvas_.surface;
    EGLSurface window_surface_ = EGL_NO_SURFACE;
};

void run(unsigned long rgb, std::string_view mode) {
    std::optional<composer::Client> client;
    std::optional<composer::Layer> layer;
    if (mode == "shown" || mode == "held") {
        const composer::DisplayInfo display = client.emplace().getDisplayInfo();
        layer = client->createSurface(kSide, kSide);
        client->apply(
            composer::Transaction().setSize(*layer, display.width, display.height).show(*layer));
    }
    if (mode == "held") {
        static_cast<void>(layer->getSurface());
        std::cout << "ready" << std::endl;
        std::cin.ignore();
    }
    const auto byte = [rgb](int shift) { return static_cast<std::uint8_t>(rgb >> shift); };
    do {
        try {
            Easel(layer ? layer->getSurface() : nullptr)
                .paint({byte(16), byte(8), byte(0), 255}, mode == "endless");
        } catch (const std::runtime_error&) {
            // The renderer was lost while a context was being set up, or is not back yet.
        }
    } while (!has_input_ended(5));
    if (client) client->applyAndWait();
}

}  // namespace
}  // namespace goldpipe::test

int main(int argc, char** argv) {
    try {
        if (argc < 2) throw std::invalid_argument("a colour is needed");
        goldpipe::test::run(std::stoul(argv[1], nullptr, 16), argc > 2 ? argv[2] : "");
        return EXIT_SUCCESS;
    } catch (const std::exception& error) {
        std::cout << "painter: " << error.what() << std::endl;
        return EXIT_FAILURE;
    }
}
