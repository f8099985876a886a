// The start of a VM's memory, as tests/virtio/memory_map.h lays it out: a queue and its commands.
#include "host_decoder/virtio/gpu.h"
#include "tests/fuzz/small_renderer.h"
#include "tests/virtio/memory_map.h"
#include "transport/pipe/virtio_gpu_layout.h"

namespace goldpipe::test {
namespace {

using namespace host::virtio;

/// That library is slow to start, and has fuzzers of its own.
bool is_for_virgl(const Command& command) {
    using goldpipe::virtio::kPipeMark;
    bool found = false;
    survives([&] {
        switch (command.header.type) {
        case VIRTIO_GPU_CMD_RESOURCE_CREATE_3D:
            found = command.read<virtio_gpu_resource_create_3d>().flags != kPipeMark;
            break;
        case VIRTIO_GPU_CMD_GET_CAPSET:
            found = command.read<virtio_gpu_get_capset>().capset_id <= VIRTIO_GPU_CAPSET_VIRGL2;
            break;
        case VIRTIO_GPU_CMD_SUBMIT_3D:
            found = command.read<virtio_gpu_cmd_submit>().size != sizeof(virtio::PipeCommand) ||
                    command.read<std::uint32_t>(sizeof(virtio_gpu_cmd_submit)) != kPipeMark;
            break;
        }
    });
    return found;
}

void run_device(Input image) {
    Descriptor file = create_shared_memory("guest", vm::kMemorySize);
    const auto memory = std::make_shared<GuestMemory>();
    memory->add({.size = vm::kMemorySize}, std::move(file));
    image = image.first(std::min(image.size(), vm::kMemorySize));
    std::ranges::copy(image, memory->at(0, vm::kMemorySize).bytes.begin());

    const Mapping zeros(sizeof(Ledger));
    Ledger& ledger = *reinterpret_cast<Ledger*>(zeros.bytes().data());
    Virtqueue queue(memory, {vm::kQueueSize, vm::kDescriptors, vm::kUsed, vm::kAvailable, true},
                    ledger.queues[0]);
    Gpu gpu(small_renderer(), ledger.objects);
    // The device's own answers may land on the queue, and refill it for ever.
    for (std::size_t count = 0; count < 2 * vm::kQueueSize; ++count) {
        std::optional<Chain> chain = queue.take();
        if (!chain) break;
        Command command(queue, std::move(*chain));
        if (!is_for_virgl(command)) gpu.execute(std::move(command), memory);
        gpu.tend(true);
        queue.needs_interrupt(false);
    }
    gpu.stop();
}

}  // namespace
}  // namespace goldpipe::test

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe::test;
    run_device(input_of(data, size));
    require(small_renderer().wind_down(std::chrono::minutes(1)));
    require_nothing_held();
    return 0;
}
