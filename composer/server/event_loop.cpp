#include "composer/server/event_loop.h"

#include <sys/eventfd.h>

namespace goldpipe::compositor {

Inbox::Inbox(wl_display* display)
    : bell_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)),
      watch_(display, bell_.get(), [this] { run_all(); }) {}

void Inbox::post(std::function<void()> work) {
    const std::lock_guard lock(mutex_);
    work_.push_back(std::move(work));
    ::eventfd_write(bell_.get(), 1);
}

void Inbox::run_all() {
    std::unique_lock lock(mutex_);
    eventfd_t count = 0;
    ::eventfd_read(bell_.get(), &count);
    const std::vector<std::function<void()>> due = std::exchange(work_, {});
    lock.unlock();
    for (const std::function<void()>& work : due) work();
}

}  // namespace goldpipe::compositor
