// The SDL2 window of a screen. A thread of its own makes all of SDL's calls.
#pragma once

#include <atomic>
#include <future>
#include <thread>

#include "host_decoder/screen/screen.h"

namespace goldpipe::host {

class Window final : public Viewer {
public:
    /// Connects to the host's window system. Throws std::runtime_error if it cannot.
    Window(Screen& screen, std::function<void()> on_closed);
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window() override;

    /// From any thread. The first one opens the window.
    void announce_frame() override;

private:
    void run(std::promise<void> started);
    void serve_events();

    Screen& screen_;
    const std::function<void()> on_closed_;
    std::atomic<bool> has_new_frame_ = false;
    std::atomic<bool> is_stopping_ = false;
    std::jthread thread_;
};

}  // namespace goldpipe::host
