#include "guest_encoder/egl/presenter.h"

#include "transport/api/sizes.h"
#include "transport/system/quiet_thread.h"

namespace goldpipe::guest::egl {

Presenter::Presenter(Connection& connection, wire::Handle surface, NativeDrawable& window)
    : window_(window), stream_(connection.open(client::Traffic::kCommands)) {
    message::StreamFrames(*stream_, surface);
    stream_->flush();
    thread_ = start_quiet_thread([this] { run(); });
}

Presenter::~Presenter() {
    finish_and_stop();
}

void Presenter::finish_and_stop() {
    constexpr std::chrono::seconds kPatience{5};
    if (!thread_.joinable()) return;
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, kPatience, [this] { return backlog_ == 0 || failure_; });
    is_stopping_ = true;
    lock.unlock();
    changed_.notify_all();
    stream_->hang_up();
    thread_.join();
}

void Presenter::expect_frame() {
    const std::lock_guard lock(mutex_);
    ++backlog_;
    changed_.notify_all();
}

void Presenter::wait_for_backlog(unsigned count) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return backlog_ <= count || failure_; });
    if (failure_) throw PipeClosed(*failure_);
}

void Presenter::run() {
    std::unique_lock lock(mutex_);
    try {
        while (true) {
            changed_.wait(lock, [this] { return backlog_ != 0 || is_stopping_; });
            if (is_stopping_) throw PipeClosed("the window system has been closed");
            lock.unlock();
            auto frame = feed::StreamFrames(*stream_);
            show_frame(frame.extent, frame.rows, window_);
            lock.lock();
            --backlog_;
            changed_.notify_all();
        }
    } catch (const std::exception& error) {
        if (!lock) lock.lock();
        failure_ = error.what();
        changed_.notify_all();
    }
}

void show_frame(wire::Extent extent, client::Bulk& rows, NativeDrawable& drawable) {
    if (Size(extent.width) * extent.height * sizeof(std::uint32_t) != rows.size()) {
        throw ProtocolError("a frame's length does not match its size");
    }
    drawable.show(
        extent, [&](std::span<std::uint32_t> row) { rows.copy_to(row.data(), row.size_bytes()); });
}

}  // namespace goldpipe::guest::egl
