// A VMM's messages to the GPU device. Each comes with the descriptor that its kind calls for,
// unless the top bit of its flags is set.
#include "host_decoder/virtio/vhost_user.h"

#include <sys/eventfd.h>

#include "tests/fuzz/small_renderer.h"
#include "tests/virtio/memory_map.h"

namespace goldpipe::test {
namespace {

Descriptor attachment_for(std::uint32_t kind) {
    constexpr std::uint32_t kSetMemoryTable = 5;
    constexpr std::uint32_t kSetQueueKick = 12;
    constexpr std::uint32_t kSetQueueError = 14;
    if (kind == kSetMemoryTable) return create_shared_memory("guest", vm::kMemorySize);
    const bool is_bell = kind >= kSetQueueKick && kind <= kSetQueueError;
    return is_bell ? Descriptor(::eventfd(1, EFD_NONBLOCK)) : Descriptor();
}

void send_messages(const Descriptor& socket, Input input) {
    // The device's answers are not read, and must all fit into the socket.
    for (int count = 0; count < 48 && !input.empty(); ++count) {
        std::array<std::uint32_t, 3> header{};
        std::memcpy(header.data(), input.data(), std::min(sizeof(header), input.size()));
        const auto [kind, flags, size] = header;
        const Input message = input.first(std::min(sizeof(header) + size, input.size()));
        send_if_room(socket.get(), message, flags >> 31 == 0 ? attachment_for(kind) : Descriptor());
        input = input.subspan(message.size());
    }
    ::shutdown(socket.get(), SHUT_WR);
}

}  // namespace
}  // namespace goldpipe::test

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe;
    using namespace goldpipe::test;
    const auto [vmm, device] = make_socket_pair();
    send_messages(vmm, input_of(data, size));
    host::Pulse pulse;
    survives([&, &socket = device] { host::virtio::serve_gpu(socket, small_renderer(), pulse); });
    require(small_renderer().wind_down(std::chrono::minutes(1)));
    require_nothing_held();
    return 0;
}
