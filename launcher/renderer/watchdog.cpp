#include "launcher/renderer/watchdog.h"

#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

using host::Request;

constexpr int kChecksInPatience = 8;

}  // namespace

Watchdog::Watchdog(const Descriptor& control, unsigned seconds) : patience_(seconds) {
    if (seconds == 0) return;
    auto [near, far] = make_socket_pair();
    send_if_room(control.get(), bytes_of(Request{Request::Kind::kObserve}), far);
    observer_ = std::move(near);
    due_ = Clock::now() + Clock::duration(patience_) / kChecksInPatience;
}

Clock::time_point Watchdog::check(pid_t renderer) {
    if (Clock::now() < due_) return due_;
    due_ = Clock::now() + Clock::duration(patience_) / kChecksInPatience;
    if (!finds_hang()) return due_;
    log_line("the renderer has hung for the limit of " + std::to_string(patience_.count()) +
             " seconds (--watchdog)");
    ::kill(renderer, SIGKILL);
    return due_ = kNever;
}

bool Watchdog::finds_hang() {
    struct {
        host::Notice notice;
        host::Vitals vitals;
    } answer{};
    try {
        if (has_asked_ && !peek(observer_, writable_bytes_of(answer)))
            return ++missed_checks_ >= kChecksInPatience;
        if (has_asked_) receive_all(observer_, writable_bytes_of(answer));
    } catch (const PipeClosed&) {
        return ++missed_checks_ >= kChecksInPatience;
    }
    missed_checks_ = 0;
    has_asked_ = true;
    send_if_room(observer_.get(), bytes_of(Request{Request::Kind::kWatch}), {});
    const std::uint64_t limit = std::uint64_t{1000} * patience_.count();
    const bool is_long = answer.vitals.wait_milliseconds >= limit;
    if (!std::exchange(has_reported_wait_, is_long) && is_long) report_wait(answer.vitals.awaited);
    return answer.vitals.stall_milliseconds >= limit;
}

/// The renderer is spared. It is the guest that is late, and it may only be stopped in a debugger.
void Watchdog::report_wait(host::Awaited awaited) const {
    log_line("a thread's commands have waited for the limit of " +
             std::to_string(patience_.count()) + " seconds (--watchdog) for " +
             (awaited == host::Awaited::kFence ? "a fence that the guest has not signalled"
                                               : "commands of another thread that have not come"));
}

}  // namespace goldpipe::launcher
