#include "guest_encoder/egl/host_object.h"

namespace goldpipe::guest::egl {
namespace {

wire::Handle next_handle() {
    // Above any config's handle, so that one is never taken for the other.
    static std::atomic<std::uint32_t> last = 0x10000;
    return wire::Handle{++last};
}

}  // namespace

HostObject::HostObject() : handle_(next_handle()) {}

HostObject::~HostObject() {
    if (!home_.connection || is_lost()) return;
    const Uncancellable uncancellable;
    try {
        const auto stream =
            ThreadState::get().stream_for(*home_.connection, home_.timeline->holds());
        stream->await(*home_.timeline);
        message::Destroy(*stream, handle_);
        stream->flush();
    } catch (const std::exception&) {
        // The host has gone, and the object with it.
    }
}

HostObject::Home HostObject::home() const {
    const std::lock_guard lock(mutex_);
    return home_;
}

bool HostObject::is_lost() const {
    const std::lock_guard lock(mutex_);
    return home_.connection && home_.connection->is_lost();
}

HostObject::Home HostObject::new_home(std::shared_ptr<Connection> connection) {
    std::shared_ptr<Timeline> timeline = connection->timelines->make();
    return {std::move(connection), std::move(timeline)};
}

void HostObject::settle(Home home) {
    const std::lock_guard lock(mutex_);
    std::swap(home_, home);
}

}  // namespace goldpipe::guest::egl
