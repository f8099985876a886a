#include "composer/client/surface_window.h"

#include <set>
#include <thread>

#include "composer/client/dma_buf_sink.h"
#include "gralloc_goldfish/hardware/gralloc.h"
#include "transport/guest/per_process.h"

namespace goldpipe::wayland {
namespace {

/// A thread that waits for a buffer lets go this often, in case another has a frame to queue.
constexpr std::chrono::milliseconds kLongestWait{20};
constexpr std::chrono::seconds kPatienceAtTheEnd{2};

/// The composer has no use for a window's buffers once its program has gone.
android::GraphicBuffer allocate_for_window(wire::BufferShape shape) {
    shape.usage |= android::kEndsWithProcessUsage;
    return android::allocate_buffer(shape);
}

struct Windows {
    std::mutex mutex;
    std::set<SurfaceWindow*> all;
};

}  // namespace

SurfaceWindow::SurfaceWindow(const Defaults& defaults, bool has_dma_bufs)
    : NativeWindow(defaults, {.allocate = has_dma_bufs ? allocate_dma_buf : allocate_for_window,
                              .on_frame = [this] { show_frames(); },
                              .collect_releases =
                                  [this](Fence::Timeout timeout) { collect_releases(timeout); }}) {
    [[maybe_unused]] static const int registered = std::atexit(at_exit);
    Windows& windows = per_process<Windows>();
    const std::lock_guard lock(windows.mutex);
    windows.all.insert(this);
}

SurfaceWindow::~SurfaceWindow() {
    detach();
    Windows& windows = per_process<Windows>();
    const std::lock_guard lock(windows.mutex);
    windows.all.erase(this);
}

void SurfaceWindow::at_exit() {
    Windows& windows = per_process<Windows>();
    const std::lock_guard lock(windows.mutex);
    for (SurfaceWindow* const window : windows.all) {
        const std::unique_lock held(window->attachment_mutex_, std::try_to_lock);
        if (held) window->wait_for_last_frame();
    }
}

void SurfaceWindow::wait_for_last_frame() {
    if (!std::exchange(has_unseen_frames_, false)) return;
    const Connection& connection = *attachment_->connection;
    try {
        if (connection.composer == nullptr || !connection.is_open()) return;
        connection.wait_for(
            goldpipe_transaction_apply(goldpipe_composer_create_transaction(connection.composer)),
            kPatienceAtTheEnd);
    } catch (const std::runtime_error&) {
        // The composer has gone first.
    }
}

std::shared_ptr<SurfaceWindow> SurfaceWindow::create(const std::shared_ptr<wl_display>& display,
                                                     std::shared_ptr<wl_surface> surface,
                                                     Extent extent, PixelFormat format) {
    auto connection = std::make_unique<Connection>(display);
    const bool takes_handles = connection->composer != nullptr;
    const Defaults ours{{extent, format, GRALLOC_USAGE_HW_COMPOSER}, false, true};
    const Defaults foreign{
        {extent, PixelFormat::kBgra8888, GRALLOC_USAGE_SW_READ_OFTEN}, true, true};
    const DmaBufs dma_bufs = takes_handles ? nullptr : find_dma_bufs(*connection);
    auto window = android::retain(
        new SurfaceWindow(takes_handles || dma_bufs ? ours : foreign, dma_bufs != nullptr));
    Proxy<wl_surface> wrapper = connection->wrap(surface.get());
    auto sink = dma_bufs ? make_dma_buf_sink(*connection, wrapper.get(), *window, dma_bufs)
                         : (takes_handles ? make_handle_sink : make_copying_sink)(
                               *connection, wrapper.get(), *window);
    window->attachment_ = {std::move(connection), std::move(surface), std::move(wrapper),
                           std::move(sink)};
    return window;
}

void SurfaceWindow::detach() {
    queue.abandon();
    const std::lock_guard lock(attachment_mutex_);
    wait_for_last_frame();
    attachment_.reset();
}

void SurfaceWindow::show_frames() try {
    ++waiting_frames_;
    const std::lock_guard lock(attachment_mutex_);
    --waiting_frames_;
    android::require(attachment_.has_value(), ENODEV);
    while (const auto frame = queue.acquire()) {
        attachment_->sink->show(*frame);
        if (on_attach) on_attach(android::extent_of(*frame->buffer));
    }
    has_unseen_frames_ = true;
    attachment_->connection->flush();
} catch (const ConnectionLost& loss) {
    loss.refuse_frame();
}

void SurfaceWindow::collect_releases(Fence::Timeout timeout) try {
    while (waiting_frames_ != 0) std::this_thread::yield();
    const std::lock_guard lock(attachment_mutex_);
    if (!attachment_) return;
    attachment_->connection->dispatch(
        std::min<std::chrono::nanoseconds>(timeout.value_or(kLongestWait), kLongestWait));
} catch (const ConnectionLost& loss) {
    loss.refuse_frame();
}

}  // namespace goldpipe::wayland
