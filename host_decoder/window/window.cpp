#include "host_decoder/window/window.h"

#include <SDL.h>

#include <cmath>

#include "host_decoder/egl/dma_buf.h"
#include "host_decoder/window/clipboard.h"
#include "host_decoder/window/cursor.h"
#include "host_decoder/window/desktop_scale.h"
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
    SDL_SetHint(SDL_HINT_IME_SUPPORT_EXTENDED_TEXT, "1");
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
    SDL_StopTextInput();  // No input method should eat keys until the guest asks for text.
}

/// Less its panels.
Extent desktop_size() {
    SDL_Rect desktop{};
    if (SDL_GetDisplayUsableBounds(0, &desktop) != 0)
        return {kLargestDisplaySide, kLargestDisplaySide};
    return {desktop.w, desktop.h};
}

/// The display's size, unless that would not fit on the desktop.
Extent first_size(Extent display, Extent desktop = desktop_size()) {
    if (display.width <= desktop.width && display.height <= desktop.height) return display;
    const Rect fitted = letterbox(display, desktop);
    return {fitted.width(), fitted.height()};
}

using SdlWindow = std::unique_ptr<SDL_Window, void (*)(SDL_Window*)>;

class OpenWindow {
public:
    OpenWindow(Screen& screen, double desktop_scale)
        : screen_(screen), desktop_scale_(desktop_scale), size_(screen.picture_extent()) {
        // Drawing into the window would only add copies to a CPU rasteriser's one.
        is_direct_ = !screen.display.is_on_cpu() && exports_dma_bufs(screen.display);
        try {
            open();
        } catch (const std::exception& error) {
            if (!is_direct_) throw;
            fall_back(error);
        }
        input_.emplace(screen, *window_);
        clipboard_.emplace(screen, *window_);
    }

    void handle(const SDL_Event& event) {
        if (event.type == SDL_WINDOWEVENT) {
            const int change = event.window.event;
            is_stale_ |=
                change == SDL_WINDOWEVENT_EXPOSED || change == SDL_WINDOWEVENT_SIZE_CHANGED;
        }
        input_->handle(event);
        clipboard_->handle(event);
    }

    void update(bool has_new_frame, bool is_followed) {
        match_sizes(is_followed);
        Desktop::Requests requests = screen_.desktop.take_requests();
        input_->update(requests, size_);
        cursor_.update(std::move(requests.cursor), input_->magnification());
        if (requests.copied) clipboard_->write(std::move(*requests.copied));
        if (is_stale_ || has_new_frame) paint(std::exchange(is_stale_, false));
        update_title(has_new_frame);
    }

    /// Whether the title will stay right until something happens.
    [[nodiscard]] bool is_idle() const { return frames_ == 0 && rate_ == 0; }

private:
    /// A mode that somebody else has set comes first, and otherwise the window's size.
    void match_sizes(bool is_followed) {
        Extent pixels;
        Extent units;
        SDL_GetWindowSizeInPixels(window_.get(), &pixels.width, &pixels.height);
        SDL_GetWindowSize(window_.get(), &units.width, &units.height);
        const double density = 1.0 * pixels.width / units.width;

        const Extent wanted =
            is_followed ? screen_.next_picture_extent() : screen_.picture_extent();
        if (std::exchange(size_, wanted) != wanted) {
            const auto [width, height] =
                first_size(is_followed ? Extent{std::max<int>(wanted.width / density, 1),
                                                std::max<int>(wanted.height / density, 1)}
                                       : wanted);
            SDL_SetWindowSize(window_.get(), width, height);
        } else if (is_followed && std::exchange(followed_, pixels) != pixels) {
            screen_.follow_window(pixels, desktop_scale_ * density);
            size_ = screen_.next_picture_extent();
        }
    }

    void update_title(bool has_new_frame) {
        const Clock::time_point now = Clock::now();
        if (is_idle()) counting_since_ = now;
        frames_ += has_new_frame;
        const std::chrono::duration<double> elapsed = now - counting_since_;
        if (elapsed.count() >= 1) {
            rate_ = std::lround(std::exchange(frames_, 0) / elapsed.count());
            counting_since_ = now;
            rate_text_ = " - " + std::to_string(rate_) + " fps";
        }
        const std::string title =
            std::string("goldpipe") +
            (input_->is_pointer_held() ? " - Ctrl+Alt+G frees the mouse" : "") + rate_text_;
        if (title != SDL_GetWindowTitle(window_.get()))
            SDL_SetWindowTitle(window_.get(), title.c_str());
    }

    void open() {
        if (!window_) {
            const bool is_fullscreen = screen_.window_settings.is_fullscreen;
            // This is also what a fullscreen window goes back to.
            const auto [width, height] = first_size(
                is_fullscreen && screen_.window_settings.is_followed ? DisplayMode().extent
                                                                     : size_);
            window_.reset(SDL_CreateWindow(
                "goldpipe", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, width, height,
                SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI |
                    (is_direct_ ? SDL_WINDOW_OPENGL : 0) |
                    (is_fullscreen ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0)));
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

    void paint(bool is_stale) {
        try {
            painter_->paint(is_stale);
        } catch (const std::exception& error) {
            if (!is_direct_) throw;
            fall_back(error);
            painter_->paint(true);
        }
    }

    Screen& screen_;
    const double desktop_scale_;
    Extent size_;      ///< Of the picture that the window was last matched with.
    Extent followed_;  ///< The window's size, as the display last took it.
    SdlWindow window_{nullptr, SDL_DestroyWindow};
    std::unique_ptr<Painter> painter_;
    std::optional<Input> input_;
    std::optional<Clipboard> clipboard_;
    WindowCursor cursor_;
    bool is_direct_ = false;
    bool is_stale_ = false;
    Clock::time_point counting_since_;
    long frames_ = 0;
    long rate_ = 0;
    std::string rate_text_;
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

void Window::announce_requests() {
    std::call_once(first_request_, [this] {
        if (!screen_->window_settings.is_followed) return;
        const auto [width, height] = screen_->next_picture_extent();
        // A scale that the user has chosen is in the mode already.
        const double scale = screen_->window_settings.scale_quarters == 0 ? desktop_scale_ : 1;
        const Extent wanted{static_cast<int>(width * scale), static_cast<int>(height * scale)};
        // Programs then start on the display that the window will have.
        screen_->follow_window(screen_->window_settings.is_fullscreen
                                   ? desktop_size_
                                   : first_size(wanted, desktop_size_),
                               scale);
        is_followed_ = true;
    });
    if (!has_requests_.exchange(true)) wake_event_loop();
}

void Window::run(std::promise<void> started) {
    try {
        start_video();
        desktop_scale_ = x11_desktop_scale();
        desktop_size_ = desktop_size();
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

    OpenWindow open(*screen_, desktop_scale_);
    while (true) {
        const bool has_new_frame = has_new_frame_.exchange(false);
        if (is_stopping_) return;
        has_requests_ = false;
        open.update(has_new_frame, is_followed_);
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
