// The SDL2 window of a screen. A thread of its own makes all of SDL's calls.
#pragma once

#include <atomic>
#include <future>
#include <thread>

#include "host_decoder/screen/screen.h"

namespace goldpipe::host {

class Window final : public Viewer {
public:
    /// Starts to connect to the host's window system.
    explicit Window(std::function<void()> on_closed);
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window() override;

    /// Or until that has failed.
    void wait_until_connected() const { connected_.wait(); }
    /// Throws std::runtime_error if there is no connection.
    void show(Screen& screen);
    /// The first one opens the window.
    void announce_frame(Workbench& /*bench*/) override { wake(); }
    void announce_requests() override;

private:
    void run(std::promise<void> started);
    void serve_events();
    void wake();

    Screen* screen_ = nullptr;
    std::shared_future<void> connected_;
    const std::function<void()> on_closed_;
    std::atomic<bool> has_new_frame_ = false;
    std::atomic<bool> has_requests_ = false;
    /// Only once a composer has made a request. Any other guest keeps its mode, and is stretched.
    std::atomic<bool> is_followed_ = false;
    std::once_flag first_request_;
    double desktop_scale_ = 1;
    Extent desktop_size_;
    std::atomic<bool> is_stopping_ = false;
    std::jthread thread_;
};

}  // namespace goldpipe::host
