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
    if (!epoch_ || is_lost()) return;
    try {
        Stream& stream = ThreadState::get().stream();
        stream.await_marks();
        stream.send(Op::kDestroy, handle_);
        stream.flush();
    } catch (const std::exception&) {
        // The host has gone, and the object with it.
    }
}

void HostObject::create_without_waiting(Op op) {
    Stream& stream = ThreadState::get().stream();
    stream.await_marks();
    stream.send(op, handle_);
    stream.mark();
    epoch_ = stream.epoch;
}

}  // namespace goldpipe::guest::egl
