#include "host_decoder/window/window.h"

#include <SDL.h>

#include <cmath>

#include "host_decoder/egl/dma_buf.h"
#include "host_decoder/window/input.h"
#include "host_decoder/window/painter.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

using Clock = std::chrono::steady_clock;

void start_video() {
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    SDL_SetHint(SDL_HINT_QUIT_ON_LAST_WINDOW_CLOSE, "0");
    // Left to itself SDL ends up with a driver that shows nothing. SDL_VIDEODRIVER still wins.
    SDL_SetHint(SDL_HINT_VIDEODRIVER, "x11,wayland");
    if (SDL_Init(SDL_INIT_VIDEO) != 0) {
        throw std::runtime_error(std::string("SDL cannot open the display (") + SDL_GetError() +
                                 ")");
    }
    // Or SDL would put a GL context of its own behind the window's pixels.
    if (SDL_GetCurrentVideoDriver() == std::string_view("x11")) {
        SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    }
    SDL_SetHint(SDL_HINT_VIDEO_X11_FORCE_EGL, "1");
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_ES);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, 0);
    for (const SDL_GLattr size : {SDL_GL_RED_SIZE, SDL_GL_GREEN_SIZE, SDL_GL_BLUE_SIZE})
        SDL_GL_SetAttribute(size, 8);
    SDL_GL_SetAttribute(SDL_GL_DEPTH_SIZE, 0);
    SDL_StopTextInput();  // The guest has the keymap, and no input method should eat its keys.
}

/// The display's size, unless that would not fit on the desktop.
Extent first_size(Extent display) {
    SDL_Rect desktop{};
    if (SDL_GetDisplayUsableBounds(0, &desktop) != 0 ||
        (display.width <= desktop.w && display.height <= desktop.h)) {
        return display;
    }
    const Rect fitted = letterbox(display, {desktop.w, desktop.h});
    return {fitted.width(), fitted.height()};
}

class OpenWindow {
public:
    explicit OpenWindow(Screen& screen) : screen_(screen), picture_(screen.picture_extent()) {
        // Drawing into the window would only add copies to a CPU rasteriser's one.
        is_direct_ = !screen.display.is_on_cpu() && exports_dma_bufs(screen.display);
        try {
            open();
        } catch (const std::exception& error) {
            if (!is_direct_) throw;
            fall_back(error);
        }
    }

    void handle(const SDL_Event& event) {
        if (event.type == SDL_WINDOWEVENT) {
            const int change = event.window.event;
            is_stale_ |=
                change == SDL_WINDOWEVENT_EXPOSED || change == SDL_WINDOWEVENT_SIZE_CHANGED;
        }
        Extent size;
        SDL_GetWindowSize(window_.get(), &size.width, &size.height);
        if (const auto input = translate_input(event, picture_, size)) screen_.deliver(*input);
    }

    void update(bool has_new_frame) {
        if (const Extent now = screen_.picture_extent(); std::exchange(picture_, now) != now) {
            const auto [width, height] = first_size(now);
            SDL_SetWindowSize(window_.get(), width, height);
        }
        if (std::exchange(is_stale_, false) || has_new_frame) paint();
        const Clock::time_point now = Clock::now();
        if (is_idle()) counting_since_ = now;
        frames_ += has_new_frame;

        const std::chrono::duration<double> elapsed = now - counting_since_;
        if (elapsed.count() < 1) return;
        rate_ = std::lround(std::exchange(frames_, 0) / elapsed.count());
        counting_since_ = now;
        SDL_SetWindowTitle(window_.get(), ("goldpipe - " + std::to_string(rate_) + " fps").c_str());
    }

    /// Whether the title will stay right until something happens.
    [[nodiscard]] bool is_idle() const { return frames_ == 0 && rate_ == 0; }

private:
    void open() {
        if (!window_) {
            const auto [width, height] = first_size(picture_);
            window_.reset(SDL_CreateWindow("goldpipe", SDL_WINDOWPOS_UNDEFINED,
                                           SDL_WINDOWPOS_UNDEFINED, width, height,
                                           SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI |
                                               (is_direct_ ? SDL_WINDOW_OPENGL : 0)));
            if (!window_) throw std::runtime_error(SDL_GetError());
        }
        painter_.reset();
        painter_ = (is_direct_ ? make_direct_painter : make_copying_painter)(screen_, *window_);
    }

    void fall_back(const std::exception& error) {
        log_line("the GPU cannot draw into the window, so each frame is copied: " +
                 describe(error));
        is_direct_ = false;
        open();
    }

    void paint() {
        try {
            painter_->paint();
        } catch (const std::exception& error) {
            if (!is_direct_) throw;
            fall_back(error);
            painter_->paint();
        }
    }

    Screen& screen_;
    Extent picture_;
    std::unique_ptr<SDL_Window, void (*)(SDL_Window*)> window_{nullptr, SDL_DestroyWindow};
    std::unique_ptr<Painter> painter_;
    bool is_direct_ = false;
    bool is_stale_ = false;
    Clock::time_point counting_since_;
    long frames_ = 0;
    long rate_ = 0;
};

void wake_event_loop() {
    SDL_Event event{.type = SDL_USEREVENT};
    SDL_PushEvent(&event);
}

}  // namespace

Window::Window(std::function<void()> on_closed) : on_closed_(std::move(on_closed)) {
    std::promise<void> started;
    connected_ = started.get_future();
    thread_ = std::jthread(&Window::run, this, std::move(started));
}

void Window::show(Screen& screen) {
    connected_.get();
    screen_ = &screen;
}

Window::~Window() {
    wait_until_connected();
    is_stopping_ = true;
    wake();
    thread_.join();
    SDL_Quit();
}

void Window::wake() {
    if (has_new_frame_.exchange(true)) return;
    has_new_frame_.notify_one();
    wake_event_loop();
}

void Window::run(std::promise<void> started) {
    try {
        start_video();
    } catch (const std::runtime_error&) {
        SDL_Quit();
        SDL_TLSCleanup();
        return started.set_exception(std::current_exception());
    }
    started.set_value();
    try {
        serve_events();
    } catch (const std::exception& error) {
        log_line("the window has failed: " + describe(error));
    }
    eglReleaseThread();
    SDL_TLSCleanup();  // SDL does that only for threads of its own.
}

void Window::serve_events() {
    // With no window to be woken through, SDL would wait by polling a thousand times a second.
    has_new_frame_.wait(false);
    if (is_stopping_) return;

    OpenWindow open(*screen_);
    while (true) {
        const bool has_new_frame = has_new_frame_.exchange(false);
        if (is_stopping_) return;
        open.update(has_new_frame);
        SDL_Event event;
        for (int more = SDL_WaitEventTimeout(&event, open.is_idle() ? -1 : 1000); more;
             more = SDL_PollEvent(&event)) {
            if (event.type == SDL_WINDOWEVENT && event.window.event == SDL_WINDOWEVENT_CLOSE)
                on_closed_();
            open.handle(event);
        }
    }
}

}  // namespace goldpipe::host
