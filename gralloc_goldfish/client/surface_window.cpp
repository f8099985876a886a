#include "gralloc_goldfish/client/surface_window.h"

#include <thread>

namespace goldpipe::wayland {
namespace {

/// A thread that waits for a buffer lets go this often, in case another has a frame to queue.
constexpr std::chrono::milliseconds kLongestWait{20};

}  // namespace

SurfaceWindow::SurfaceWindow(const Defaults& defaults)
    : NativeWindow(defaults, {.on_frame = [this] { show_frames(); },
                              .collect_releases =
                                  [this](Fence::Timeout timeout) { collect_releases(timeout); }}) {}

std::shared_ptr<SurfaceWindow> SurfaceWindow::create(const std::shared_ptr<wl_display>& display,
                                                     std::shared_ptr<wl_surface> surface,
                                                     Extent extent, PixelFormat format) {
    auto connection = std::make_unique<Connection>(display);
    const bool takes_handles = connection->composer != nullptr;
    const Defaults ours{{extent, format, GRALLOC_USAGE_HW_COMPOSER}, false, true};
    const Defaults foreign{
        {extent, PixelFormat::kBgra8888, GRALLOC_USAGE_SW_READ_OFTEN}, true, true};
    auto window = android::retain(new SurfaceWindow(takes_handles ? ours : foreign));
    Proxy<wl_surface> wrapper = connection->wrap(surface.get());
    auto sink =
        (takes_handles ? make_handle_sink : make_copying_sink)(*connection, wrapper.get(), *window);
    window->attachment_ = {std::move(connection), std::move(surface), std::move(wrapper),
                           std::move(sink)};
    return window;
}

void SurfaceWindow::detach() {
    queue.abandon();
    const std::lock_guard lock(attachment_mutex_);
    attachment_.reset();
}

void SurfaceWindow::show_frames() {
    ++waiting_frames_;
    const std::lock_guard lock(attachment_mutex_);
    --waiting_frames_;
    android::require(attachment_.has_value(), ENODEV);
    while (const auto frame = queue.acquire()) attachment_->sink->show(*frame);
    attachment_->connection->flush();
}

void SurfaceWindow::collect_releases(Fence::Timeout timeout) {
    while (waiting_frames_ != 0) std::this_thread::yield();
    const std::lock_guard lock(attachment_mutex_);
    if (!attachment_) return;
    attachment_->connection->dispatch(
        std::min<std::chrono::nanoseconds>(timeout.value_or(kLongestWait), kLongestWait));
}

}  // namespace goldpipe::wayland
