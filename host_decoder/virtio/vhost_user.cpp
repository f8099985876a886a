#include "host_decoder/virtio/vhost_user.h"

#include <linux/virtio_config.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include <chrono>

#include "host_decoder/virtio/gpu.h"
#include "host_decoder/virtio/vmm_messages.h"
#include "transport/pipe/socket.h"

namespace goldpipe::host::virtio {
namespace {

using Kind = Message::Kind;

constexpr std::uint64_t bit(int number) {
    return std::uint64_t{1} << number;
}

constexpr std::uint64_t kIndirectDescriptors = bit(28);
constexpr std::uint64_t kEventIndex = bit(29);
constexpr std::uint64_t kHasProtocolFeatures = bit(30);
constexpr std::uint64_t kFeatures = bit(VIRTIO_GPU_F_VIRGL) | bit(VIRTIO_GPU_F_EDID) |
                                    kIndirectDescriptors | kEventIndex | kHasProtocolFeatures |
                                    bit(VIRTIO_F_VERSION_1);
constexpr std::uint64_t kReplyAck = bit(3);
constexpr std::uint64_t kConfig = bit(9);
constexpr std::uint64_t kProtocolFeatures = kReplyAck | kConfig;
constexpr std::uint32_t kNeedsReply = 8;
constexpr std::uint32_t kReplyFlags = 5;

/// How often virgl is asked about its fences while it has some.
constexpr std::chrono::microseconds kFenceInterval{250};
/// The longest delay that a lost wake-up costs.
constexpr std::chrono::milliseconds kNudgeInterval{50};

static_assert(sizeof(Ledger) <= GpuEstate::kLedgerSize);

class BackEnd {
public:
    /// `line` is the VMM's socket, unless it brings a bequest.
    BackEnd(const Descriptor& line, Renderer& renderer, Pulse& pulse)
        : line_(line), renderer_(renderer), pulse_(pulse) {}
    BackEnd(const BackEnd&) = delete;
    BackEnd& operator=(const BackEnd&) = delete;
    /// The renderer's parent has the socket too, and the VMM must not wait for a device that quit.
    ~BackEnd() { ::shutdown(vmm().get(), SHUT_RDWR); }

    void step() {
        std::array<pollfd, 5> events{{{control_.kick.get(), POLLIN},
                                      {cursor_.kick.get(), POLLIN},
                                      {gpu_->news(), POLLIN},
                                      {vmm().get(), POLLIN},
                                      {inherited_vmm_ ? line_.get() : -1, POLLIN}}};
        const std::chrono::nanoseconds patience = has_backlog_      ? std::chrono::microseconds(0)
                                                  : gpu_->is_busy() ? kFenceInterval
                                                                    : kNudgeInterval;
        const timespec timeout{0, patience.count()};
        ::ppoll(events.data(), events.size(), control_.ring || has_backlog_ ? &timeout : nullptr,
                nullptr);
        for (const pollfd& kick : std::span(events).first(2)) {
            if (eventfd_t count = 0;
                kick.revents != 0 && ::eventfd_read(kick.fd, &count) != 0 && errno != EAGAIN)
                throw ProtocolError("a queue's doorbell cannot be read");
        }

        // The queues come before the VMM's messages, so that nothing is lost when it leaves.
        has_backlog_ = false;
        serve(control_, [this](Chain chain) {
            gpu_->execute({*control_.ring, std::move(chain)}, memory_);
        });
        serve(cursor_, [this](Chain chain) {
            gpu_->steer_cursor({*cursor_.ring, std::move(chain)});
        });
        gpu_->tend(events[2].revents != 0);
        if (events[3].revents != 0) answer(Message::receive(vmm()));
        if (events[4].revents != 0) throw PipeClosed("the renderer is stopping");

        const auto now = std::chrono::steady_clock::now();
        const bool nudges = control_.ring && now >= next_nudge_;
        if (nudges) {
            next_nudge_ = now + kNudgeInterval;
            gpu_->rings().nudge();
        }
        for (Queue* const queue : {&control_, &cursor_}) {
            if (queue->ring && queue->ring->needs_interrupt(nudges))
                ::eventfd_write(queue->call.get(), 1);
        }
    }

private:
    struct Queue {
        Ledger::Queue& ledger;
        Virtqueue::Setup setup;
        Descriptor kick;
        Descriptor call;
        std::optional<Virtqueue> ring;  ///< While it runs.
        bool has_orphans = false;       ///< Until it first runs under a new renderer.
    };

    /// A queue's worth at most, since a busy guest never lets it run dry.
    void serve(Queue& queue, const auto& work) {
        for (std::uint32_t count = 0; count < queue.setup.size; ++count) {
            std::optional<Chain> chain = queue.ring ? queue.ring->take() : std::nullopt;
            if (!chain) return;
            const Pulse::Beat beat(pulse_);
            work(std::move(*chain));
        }
        has_backlog_ |= queue.ring.has_value();
    }

    [[nodiscard]] const Descriptor& vmm() const { return inherited_vmm_ ? inherited_vmm_ : line_; }

    void inherit() {
        if (has_heard_vmm_) throw ProtocolError("a bequest must be the first message");
        inherited_vmm_ = receive_file(line_);
        ledger_memory_.share(0, GpuEstate::kLedgerSize, receive_file(line_), 0);
        Descriptor entrance = receive_file(line_);
        safe_.emplace(std::move(entrance), receive_file(line_));
        std::vector<Message> earlier = safe_->open();
        control_.has_orphans = cursor_.has_orphans = !earlier.empty();
        for (Message& each : earlier) handle(each);
    }

    void reply(Message& request, std::span<const std::byte> body) const {
        request.header.flags &= ~kNeedsReply;
        send_all(vmm(), bytes_of(Message::Header{request.header.kind, kReplyFlags,
                                                 static_cast<std::uint32_t>(body.size())}));
        send_all(vmm(), body);
    }

    /// One that has no reply of its own is acknowledged, if the VMM asks for that.
    void answer(Message message) {
        const auto acknowledge = [&](std::uint64_t failure) {
            if (acknowledges_ && (message.header.flags & kNeedsReply) != 0)
                reply(message, bytes_of(failure));
        };
        try {
            handle(message);
        } catch (const ProtocolError&) {
            acknowledge(1);
            throw;
        }
        acknowledge(0);
        has_heard_vmm_ = true;
        if (safe_) safe_->note(std::move(message));
    }

    void handle(Message& message) {
        switch (message.header.kind) {
        case Kind::kBequest: return inherit();
        case Kind::kGetFeatures: return reply(message, bytes_of(kFeatures));
        case Kind::kGetProtocolFeatures: return reply(message, bytes_of(kProtocolFeatures));
        case Kind::kSetProtocolFeatures:
            acknowledges_ = (message.read<std::uint64_t>() & kReplyAck) != 0;
            return;
        case Kind::kSetFeatures:
            control_.setup.has_event_index = cursor_.setup.has_event_index =
                (message.read<std::uint64_t>() & kEventIndex) != 0;
            return;
        case Kind::kSetMemoryTable: return set_memory(message);
        case Kind::kGetConfig: return get_config(message);
        // The picture goes to the renderer's own window. QEMU complains if this socket is closed.
        case Kind::kSetGpuSocket: display_socket_ = message.file(); return;
        case Kind::kSetOwner:
        case Kind::kResetOwner:
        case Kind::kSetConfig:
        case Kind::kSetQueueError:
        case Kind::kEnableQueue: return;
        default: return handle_queue(message);
        }
    }

    void handle_queue(Message& message) {
        const std::uint32_t index = message.read<std::uint8_t>();
        if (index > 1) throw ProtocolError("the GPU device has two queues");
        Queue& queue = index == 0 ? control_ : cursor_;
        switch (message.header.kind) {
        case Kind::kSetQueueSize: queue.setup.size = message.read<std::uint32_t>(4); return;
        case Kind::kSetQueueAddresses:
            queue.setup.descriptors = message.read<std::uint64_t>(8);
            queue.setup.used = message.read<std::uint64_t>(16);
            queue.setup.available = message.read<std::uint64_t>(24);
            return;
        case Kind::kSetQueueBase: return set_base(queue, message.read<std::uint16_t>(4));
        case Kind::kGetQueueBase:
            stop(queue);
            return reply(message,
                         bytes_of(std::array<std::uint32_t, 2>{index, queue.ledger.taken}));
        // Under KVM, QEMU changes these while the queue runs. Nobody may be listening to the old
        // one by then, so whatever it was told is said again.
        case Kind::kSetQueueCall:
            queue.call = message.file();
            if (queue.ring) ::eventfd_write(queue.call.get(), 1);
            return;
        case Kind::kSetQueueKick:
            queue.kick = message.file();
            has_backlog_ = true;
            if (!queue.ring) start(queue);
            return;
        default:
            throw ProtocolError("the VMM sent a vhost-user message that the device does not know");
        }
    }

    void start(Queue& queue) {
        queue.ring.emplace(memory_, queue.setup, queue.ledger);
        has_backlog_ = true;
        if (!std::exchange(queue.has_orphans, false)) return;
        if (&queue == &control_) gpu_->inherit(memory_);
        // Not executed again, since one of them may be what killed the last renderer.
        for (Chain& chain : queue.ring->take_orphans())
            Command(*queue.ring, std::move(chain)).answer();
        ::eventfd_write(queue.call.get(), 1);
    }

    /// A VM that was only paused goes on where it was. Any other has reset the device.
    void set_base(Queue& queue, std::uint16_t base) {
        stop(queue);
        if (queue.ledger.taken.exchange(base) == base) return;
        queue.has_orphans = false;
        queue.ledger.given_back = base;
        if (&queue != &control_) return;
        gpu_->note_reset();
        gpu_.emplace(renderer_, ledger_.objects);
    }

    void stop(Queue& queue) {
        if (!queue.ring) return;
        if (&queue == &control_) gpu_->stop();
        ::eventfd_write(queue.call.get(), 1);
        queue.ring.reset();
    }

    void set_memory(Message& message) {
        const auto count = message.read<std::uint32_t>();
        if (count == 0)
            throw ProtocolError(
                "the VM's memory is not shared: give QEMU a memory backend with share=on");
        if (count > message.files.size())
            throw ProtocolError("the VM's memory has too many regions");
        const auto memory = std::make_shared<GuestMemory>();
        for (std::size_t i = 0; i < count; ++i)
            memory->add(message.read<GuestMemory::Place>(8 + i * sizeof(GuestMemory::Place)),
                        message.file(i));
        memory_ = memory;
        for (Queue* const queue : {&control_, &cursor_}) {
            if (!queue->ring) continue;
            stop(*queue);
            start(*queue);
        }
    }

    void get_config(Message& message) const {
        constexpr std::size_t kStart = 12;  // After the offset, the size and the flags.
        const virtio_gpu_config config{.num_scanouts = 1, .num_capsets = Gpu::kCapsets.size()};
        const auto offset = std::min<std::size_t>(message.read<std::uint32_t>(), sizeof(config));
        std::ranges::copy(bytes_of(config).subspan(offset), message.body.begin() + kStart);
        reply(message, std::span(message.body).first(message.header.size));
    }

    const Descriptor& line_;
    Descriptor inherited_vmm_;
    std::optional<Safe> safe_;
    Mapping ledger_memory_{GpuEstate::kLedgerSize};
    Ledger& ledger_ = *reinterpret_cast<Ledger*>(ledger_memory_.bytes().data());
    bool has_heard_vmm_ = false;
    Renderer& renderer_;
    Pulse& pulse_;
    std::shared_ptr<const GuestMemory> memory_ = std::make_shared<GuestMemory>();
    Descriptor display_socket_;
    Queue control_{ledger_.queues[0]};
    Queue cursor_{ledger_.queues[1]};
    bool has_backlog_ = false;
    bool acknowledges_ = false;
    std::chrono::steady_clock::time_point next_nudge_;
    std::optional<Gpu> gpu_{std::in_place, renderer_, ledger_.objects};
};

}  // namespace

void serve_gpu(const Descriptor& vmm, Renderer& renderer, Pulse& pulse) {
    BackEnd back_end(vmm, renderer, pulse);
    while (true) back_end.step();
}

}  // namespace goldpipe::host::virtio
