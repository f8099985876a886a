#include "guest_encoder/egl/presenter.h"

#include "transport/api/sizes.h"
#include "transport/guest/stream_pool.h"
#include "transport/system/quiet_thread.h"

namespace goldpipe::guest::egl {

Presenter::Presenter(wire::Handle surface, NativeDrawable& window)
    : window_(window), stream_(StreamPool::instance().connect()) {
    stream_->send(Op::kStreamFrames, surface);
    stream_->flush();
    thread_ = start_quiet_thread([this] { run(); });
}

Presenter::~Presenter() {
    {
        const std::lock_guard lock(mutex_);
        is_stopping_ = true;
    }
    changed_.notify_all();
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
            if (backlog_ == 0) return;
            lock.unlock();
            Reply frame = stream_->receive();
            show_frame(frame, window_);
            lock.lock();
            --backlog_;
            changed_.notify_all();
        }
    } catch (const std::exception& error) {
        lock.lock();
        failure_ = error.what();
        changed_.notify_all();
    }
}

void show_frame(Reply& frame, NativeDrawable& drawable) {
    const auto extent = frame.read<wire::Extent>();
    if (Size(extent.width) * extent.height * sizeof(std::uint32_t) != frame.length()) {
        throw ProtocolError("a frame's length does not match its size");
    }
    if (extent.width <= 0 || extent.height <= 0) return;
    drawable.show(
        extent, [&](std::span<std::uint32_t> row) { frame.copy_to(row.data(), row.size_bytes()); });
}

}  // namespace goldpipe::guest::egl
