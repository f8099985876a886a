// The guest's end of the pipe over virtio-gpu. An open render node is one context of the
// device, and a stream is a ring in that context's resources.
#pragma once

#include <sys/ioctl.h>

#include <memory>
#include <optional>
#include <string>

#include "transport/pipe/pipe.h"
#include "transport/system/mapping.h"

namespace goldpipe::virtio {

/// A DRM ioctl, repeated if it is interrupted.
bool ask(int node, unsigned long request, auto& argument) {
    int result = 0;
    do {
        result = ::ioctl(node, request, &argument);
    } while (result != 0 && (errno == EINTR || errno == EAGAIN));
    return result == 0;
}
bool ask(const Descriptor& node, unsigned long request, auto& argument) {
    return ask(node.get(), request, argument);
}

/// Whether a DRM node's driver is virtio-gpu. Another would take its requests for its own.
bool is_virtio_gpu(int node);

/// Whether its device is goldpipe's.
bool has_pipe(int node);

/// The first render node whose device is goldpipe's.
std::optional<std::string> find_render_node();

/// Throws, with the cause, unless its device is goldpipe's.
Descriptor open_render_node(const std::string& path);

/// `node` must outlive the pipe, and the host sees the stream end when its last copy closes. The
/// ring `is_small` for messages of under 128 KiB: a guest's kernel has to clear every page.
std::unique_ptr<Pipe> open_pipe(const Descriptor& node, bool is_small);
/// A further pipe in the same context. It fills in `lifeline`, which must outlive the pipe too. The
/// stream ends when the pipe and the last copy of that have gone, whatever becomes of `node`.
std::unique_ptr<Pipe> add_pipe(const Descriptor& node, Descriptor& lifeline, bool is_small);

/// A pipe on which the device sends InputReports, as the context's own.
std::unique_ptr<Pipe> open_input_pipe(const Descriptor& node);

/// A dma-buf of whole pages that ends in `label`, which the device has then been shown.
Descriptor make_dma_buf(const Descriptor& node, std::uint32_t size,
                        std::span<const std::byte> label);
/// The kernel takes no other kind of fence.
Descriptor make_signalled_sync_file(const Descriptor& node);

/// Memory of whole pages that the host maps too, for as long as the result lives. The host knows it
/// by `key`, unless it had no room. Throws std::system_error or PipeClosed.
Mapping share_memory(const Descriptor& node, std::uint32_t size, std::uint64_t key, bool is_stage);

}  // namespace goldpipe::virtio
