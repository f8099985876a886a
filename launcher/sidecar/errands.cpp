#include "launcher/sidecar/errands.h"

#include <poll.h>

#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {

void Supervisor::send(const Errand& errand) const {
    send_all(socket, bytes_of(errand));
}

RendererLink Supervisor::observe() const {
    auto [near, far] = make_socket_pair();
    send_all(socket, bytes_of(Errand{Errand::Kind::kObserve}), far);
    return RendererLink(std::move(near));
}

RunFacts Supervisor::describe() const {
    send({Errand::Kind::kDescribe});
    RunFacts facts;
    receive_all(socket, writable_bytes_of(facts));
    return facts;
}

bool Supervisor::has_left(Clock::time_point deadline) const {
    using std::chrono::milliseconds;
    const milliseconds left =
        std::max(std::chrono::ceil<milliseconds>(deadline - Clock::now()), {});
    pollfd hang_up{socket.get(), POLLRDHUP};
    return ::poll(&hang_up, 1, static_cast<int>(left.count())) > 0;
}

RendererLink& Camera::link() {
    if (!link_) {
        number_ = 0;
        link_.emplace(supervisor_.observe());
    }
    return *link_;
}

const Picture* Camera::take_new() {
    try {
        const std::uint64_t number = link().status().pictures;
        if (std::exchange(number_, number) == number) return nullptr;
        link().screenshot(picture_);
        return picture_.pixels.empty() ? nullptr : &picture_;
    } catch (const PipeClosed&) {
        link_.reset();
        return nullptr;
    }
}

void Camera::send_input(std::span<const wire::InputEvent> events) {
    try {
        link().send_input(events);
    } catch (const PipeClosed&) {
        link_.reset();
    }
}

}  // namespace goldpipe::launcher
