#include "transport/pipe/virtio_gpu_pipe.h"

#include <fcntl.h>
#include <libdrm/virtgpu_drm.h>
#include <poll.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <mutex>

#include "transport/pipe/ring_pipe.h"
#include "transport/pipe/virtio_gpu_layout.h"

namespace goldpipe::virtio {
namespace {

constexpr int kFirstRenderNode = 128;
constexpr int kRenderNodeCount = 16;

/// Returns the command's fence, if it `wants_fence`.
Descriptor submit(const Descriptor& node, const PipeCommand& command, bool wants_fence) {
    drm_virtgpu_execbuffer request{.flags = wants_fence ? VIRTGPU_EXECBUF_FENCE_FD_OUT : 0U,
                                   .size = sizeof(command),
                                   .command = reinterpret_cast<std::uintptr_t>(&command),
                                   .fence_fd = -1};
    if (!ask(node, DRM_IOCTL_VIRTGPU_EXECBUFFER, request))
        throw PipeClosed("the GPU device: " + std::generic_category().message(errno));
    return Descriptor(wants_fence ? request.fence_fd : -1);
}

/// Its mappings keep it afterwards. With no handle left, whoever is given the node cannot map it.
class Resource {
public:
    Resource(const Descriptor& node, std::uint32_t size) : node_(node) {
        made_ = {.width = size, .height = 1, .depth = 1, .flags = kPipeMark, .size = size};
        if (!ask(node, DRM_IOCTL_VIRTGPU_RESOURCE_CREATE, made_))
            throw_errno("cannot share memory");
    }
    Resource(const Resource&) = delete;
    Resource& operator=(const Resource&) = delete;
    ~Resource() {
        drm_gem_close request{.handle = made_.bo_handle};
        ask(node_, DRM_IOCTL_GEM_CLOSE, request);
    }

    [[nodiscard]] std::uint32_t id() const { return made_.res_handle; }

    /// A descriptor that keeps it too.
    [[nodiscard]] Descriptor export_file() const {
        drm_prime_handle request{.handle = made_.bo_handle, .flags = DRM_CLOEXEC | DRM_RDWR};
        if (!ask(node_, DRM_IOCTL_PRIME_HANDLE_TO_FD, request))
            throw_errno("cannot make a dma-buf");
        return Descriptor(request.fd);
    }

    /// As many times over as it takes.
    void fill(Mapping& mapping) const {
        drm_virtgpu_map place{.handle = made_.bo_handle};
        if (!ask(node_, DRM_IOCTL_VIRTGPU_MAP, place)) throw_errno("cannot map shared memory");
        for (std::size_t offset = 0; offset < mapping.bytes().size(); offset += made_.size)
            mapping.share(offset, made_.size, node_, place.offset);
    }

private:
    const Descriptor& node_;
    drm_virtgpu_resource_create made_{};
};

void wait_for(const Descriptor& fence) {
    pollfd request{fence.get(), POLLIN};
    while (fence && ::poll(&request, 1, -1) < 0 && errno == EINTR) {
    }
}

/// All of a guest's processes share one timeline of fences, on which a later one signals the
/// earlier. So a fence is only a hint to look again.
class FenceDoorbell final : public Doorbell {
public:
    FenceDoorbell(const Descriptor& node, const Descriptor& lifeline, std::uint32_t ring,
                  const DeviceWords& words)
        : node_(node), lifeline_(lifeline), ring_(ring), words_(words) {}

    void ring() override { submit(node_, {.values = {0, ring_}}, false); }

    void wait() override {
        std::unique_lock lock(mutex_);
        if (words_.has_closed != 0 || is_hung_up_)
            throw PipeClosed("the other end closed the connection");
        const std::uint32_t rings = std::exchange(owes_ring_, false) ? 1 : 0;
        const PipeCommand command{.kind = PipeCommand::Kind::kWait,
                                  .values = {heard_, ring_, rings}};
        const Descriptor fence =
            rings != 0 || words_.rings == heard_ ? submit(node_, command, true) : Descriptor();
        lock.unlock();
        wait_for(fence);
        heard_ = words_.rings;
    }

    bool ring_with_next_wait() override {
        // A ring that has not been heard would end that wait at once. It is for no reply to come.
        heard_ = words_.rings;
        owes_ring_ = words_.rings_in_waits != 0;
        if (!owes_ring_) ring();
        return owes_ring_;
    }

    void hang_up() override {
        const std::lock_guard lock(mutex_);
        is_hung_up_ = true;
        try {
            submit(node_, {.values = {0, ring_}}, true);  // Its fence signals that of a wait.
        } catch (const PipeClosed&) {
            // The device has gone, and its fences have signalled.
        }
    }

    [[nodiscard]] const Descriptor& lifeline() const override { return lifeline_; }

private:
    const Descriptor& node_;
    const Descriptor& lifeline_;
    const std::uint32_t ring_;
    const DeviceWords& words_;
    std::uint32_t heard_ = 0;
    bool owes_ring_ = false;
    std::mutex mutex_;  ///< So that no wait is submitted after the hang-up's fence.
    bool is_hung_up_ = false;
};

/// A kAdd has a lifeline to fill in. Any other is the context's own.
std::unique_ptr<Pipe> open_ring(const Descriptor& node, PipeCommand::Kind kind, bool is_small,
                                Descriptor* added = nullptr) {
    const std::uint32_t command_size = is_small ? kSmallestRing : kCommandRing.capacity;
    const std::uint32_t reply_size = is_small ? kSmallestRing : kReplyRing.capacity;
    const Resource control(node, kControlPageSize);
    const Resource commands(node, command_size);
    const Resource replies(node, reply_size);

    const auto memory = std::make_shared<RingMemory>(command_size, reply_size);
    control.fill(memory->control);
    commands.fill(memory->commands);
    replies.fill(memory->replies);
    // Whoever is given this can map the replies, which the host never reads.
    if (added != nullptr) *added = replies.export_file();

    // The device clears this once it has taken the ring, so a refusal needs no further word.
    DeviceWords& words = DeviceWords::in(*memory);
    words.has_closed = 1;
    wait_for(
        submit(node, {.kind = kind, .values = {control.id(), commands.id(), replies.id()}}, true));
    return std::make_unique<RingPipe>(
        RingPipe::Side::kGuest, memory,
        std::make_unique<FenceDoorbell>(node, added != nullptr ? *added : node,
                                        added != nullptr ? replies.id() : 0, words));
}

}  // namespace

bool is_virtio_gpu(int node) {
    std::array<char, 16> name{};
    drm_version version{.name_len = name.size() - 1, .name = name.data()};
    return ask(node, DRM_IOCTL_VERSION, version) && name.data() == std::string_view("virtio_gpu");
}

bool has_pipe(int node) {
    std::array<char, kCapsetContents.size()> magic{};
    drm_virtgpu_get_caps caps{.cap_set_id = kPipeCapset,
                              .cap_set_ver = 1,
                              .addr = reinterpret_cast<std::uintptr_t>(magic.data()),
                              .size = magic.size()};
    return is_virtio_gpu(node) && ask(node, DRM_IOCTL_VIRTGPU_GET_CAPS, caps) &&
           magic == kCapsetContents;
}

std::optional<std::string> find_render_node() {
    for (int number = kFirstRenderNode; number < kFirstRenderNode + kRenderNodeCount; ++number) {
        std::string path = "/dev/dri/renderD" + std::to_string(number);
        const Descriptor node(::open(path.c_str(), O_RDWR | O_CLOEXEC));
        if (node && has_pipe(node.get())) return path;
    }
    return std::nullopt;
}

Descriptor open_render_node(const std::string& path) {
    Descriptor node(::open(path.c_str(), O_RDWR | O_CLOEXEC));
    if (!node) throw std::system_error(errno, std::generic_category());
    if (!has_pipe(node.get())) throw std::runtime_error("it is not goldpipe's GPU device");
    return node;
}

std::unique_ptr<Pipe> open_pipe(const Descriptor& node, bool is_small) {
    return open_ring(node, PipeCommand::Kind::kOpen, is_small);
}

std::unique_ptr<Pipe> open_input_pipe(const Descriptor& node) {
    return open_ring(node, PipeCommand::Kind::kInput, true);
}

Descriptor make_dma_buf(const Descriptor& node, std::uint32_t size,
                        std::span<const std::byte> label) {
    const Resource resource(node, size);
    Mapping memory(size);
    resource.fill(memory);
    std::ranges::copy(label, memory.bytes().last(label.size()).begin());
    wait_for(submit(node, {.kind = PipeCommand::Kind::kBuffer, .values = {resource.id()}}, true));
    return resource.export_file();
}

Descriptor make_signalled_sync_file(const Descriptor& node) {
    Descriptor fence = submit(node, {.kind = PipeCommand::Kind::kNothing}, true);
    wait_for(fence);
    return fence;
}

Mapping share_memory(const Descriptor& node, std::uint32_t size, std::uint64_t key, bool is_stage) {
    const Resource resource(node, size);
    Mapping memory(size);
    resource.fill(memory);
    const std::array values{resource.id(), static_cast<std::uint32_t>(key),
                            static_cast<std::uint32_t>(key >> 32)};
    const auto kind = is_stage ? PipeCommand::Kind::kStage : PipeCommand::Kind::kRegion;
    wait_for(submit(node, {.kind = kind, .values = values}, true));
    return memory;
}

std::unique_ptr<Pipe> add_pipe(const Descriptor& node, Descriptor& lifeline, bool is_small) {
    return open_ring(node, PipeCommand::Kind::kAdd, is_small, &lifeline);
}

}  // namespace goldpipe::virtio
