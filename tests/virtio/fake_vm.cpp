#include "tests/virtio/fake_vm.h"

#include <sys/eventfd.h>

#include "host_decoder/virtio/vhost_user.h"
#include "tests/support/seeds.h"

namespace goldpipe::test {

using enum VmmRequest;

Device::Device() : kick(::eventfd(0, EFD_NONBLOCK)) {
    testing::internal::CaptureStderr();
    auto [near, far] = make_socket_pair();
    socket_ = std::move(near);
    renderer.start(std::move(far), [this](const Descriptor& vmm, host::Tally& tally) {
        host::virtio::serve_gpu(vmm, renderer, tally.pulse);
    });
    tell(kSetMemoryTable, {1, 0, vm::kMemorySize, 0, 0}, file);
    tell(kSetQueueSize, {vm::kQueueSize << 32});
    tell(kSetQueueAddresses, {0, vm::kDescriptors, vm::kUsed, vm::kAvailable, 0});
    tell(kSetQueueKick, {0}, kick);
}

Device::~Device() {
    if (!socket_) return;
    EXPECT_EQ(finish(), "");
}

void Device::tell(VmmRequest kind, std::vector<std::uint64_t> body, const Descriptor& attachment,
                  bool needs_reply) const {
    const std::array header{static_cast<std::uint32_t>(kind), needs_reply ? 9U : 1U,
                            static_cast<std::uint32_t>(8 * body.size())};
    send_all(socket_, bytes_of(header), attachment);
    send_all(socket_, std::as_bytes(std::span(body)));
}

std::uint64_t Device::ask(VmmRequest kind, std::vector<std::uint64_t> body,
                          const Descriptor& attachment) const {
    tell(kind, std::move(body), attachment, true);
    std::array<std::uint32_t, 3> header{};
    receive_all(socket_, writable_bytes_of(header));
    EXPECT_EQ(header, (std::array{static_cast<std::uint32_t>(kind), 5U, 8U}));
    std::uint64_t word = 0;
    receive_all(socket_, writable_bytes_of(word));
    return word;
}

std::uint64_t Device::place(std::span<const std::byte> bytes) {
    std::ranges::copy(bytes, &at<std::byte>(next_command_));
    return std::exchange(next_command_, next_command_ + bytes.size());
}

std::uint16_t Device::offer(std::vector<QueueEntry> chain) {
    if (next_entry_ + chain.size() > vm::kQueueSize)
        throw std::length_error("the queue is used up");
    const std::uint16_t head = next_entry_;
    for (QueueEntry& entry : chain) {
        entry.next += head;
        at<QueueEntry>(vm::kDescriptors + sizeof(QueueEntry) * next_entry_++) = entry;
    }
    at<std::uint16_t>(vm::kAvailable + 4 + 2 * offered_) = head;
    __atomic_store_n(&at<std::uint16_t>(vm::kAvailable + 2), ++offered_, __ATOMIC_SEQ_CST);
    ::eventfd_write(kick.get(), 1);
    return head;
}

std::optional<std::uint32_t> Device::written_for(std::uint16_t head) const {
    const std::uint16_t count =
        __atomic_load_n(&at<std::uint16_t>(vm::kUsed + 2), __ATOMIC_SEQ_CST);
    for (std::size_t i = 0; i < count; ++i) {
        const auto [id, written] = at<std::array<std::uint32_t, 2>>(vm::kUsed + 4 + 8 * i);
        if (id == head) return written;
    }
    return std::nullopt;
}

std::uint32_t Device::await(std::uint16_t head) const {
    while (!written_for(head)) std::this_thread::yield();
    return *written_for(head);
}

std::string Device::finish() {
    socket_ = {};
    EXPECT_TRUE(renderer.wind_down(std::chrono::minutes(1)));
    const host::Status left = renderer.status();
    EXPECT_EQ(left.gpu_bytes + left.objects + left.streams, 0);
    offer_seed("virtio", memory.bytes().first(next_command_));
    return testing::internal::GetCapturedStderr();
}

}  // namespace goldpipe::test
