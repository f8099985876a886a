// One command from the GPU's control queue, and the means to answer it.
#pragma once

#include <linux/virtio_gpu.h>

#include <algorithm>
#include <cstring>

#include "host_decoder/virtio/virtqueue.h"
#include "transport/pipe/errors.h"

namespace goldpipe::host::virtio {

/// The guest gets `response`, which is one of VIRTIO_GPU_RESP_ERR_*.
struct Rejection : ProtocolError {
    explicit Rejection(const std::string& reason,
                       std::uint32_t code = VIRTIO_GPU_RESP_ERR_INVALID_PARAMETER)
        : ProtocolError(reason), response(code) {}

    std::uint32_t response;
};

class Command {
public:
    Command(Virtqueue& queue, Chain chain) : queue_(&queue), chain_(std::move(chain)) {
        std::copy_n(chain_.input.begin(), std::min(chain_.input.size(), sizeof(header)),
                    reinterpret_cast<std::byte*>(&header));
    }

    /// Throws Rejection.
    template <typename T>
    [[nodiscard]] T read(std::size_t offset = 0) const {
        T value;
        std::memcpy(&value, bytes(offset, sizeof(T)).data(), sizeof(T));
        return value;
    }
    [[nodiscard]] std::span<const std::byte> bytes(std::size_t offset, std::size_t size) const {
        if (offset > chain_.input.size() || size > chain_.input.size() - offset)
            throw Rejection("it is cut short");
        return std::span(chain_.input).subspan(offset, size);
    }

    /// `body` follows the response's header. That signals the command's fence, if it has one.
    void answer(std::uint32_t type = VIRTIO_GPU_RESP_OK_NODATA,
                std::span<const std::byte> body = {}) {
        virtio_gpu_ctrl_hdr response = header;
        response.type = type;
        response.flags &= VIRTIO_GPU_FLAG_FENCE;
        std::vector<std::byte> whole(sizeof(response) + body.size());
        std::memcpy(whole.data(), &response, sizeof(response));
        std::ranges::copy(body, whole.begin() + sizeof(response));
        queue_->give_back(chain_, whole);
    }

    [[nodiscard]] bool has_fence() const { return (header.flags & VIRTIO_GPU_FLAG_FENCE) != 0; }
    /// For one that is kept for later: it no longer needs what it brought.
    Command&& emptied() && {
        chain_.input = std::vector<std::byte>();
        return std::move(*this);
    }

    virtio_gpu_ctrl_hdr header{};

private:
    Virtqueue* queue_;
    Chain chain_;
};

}  // namespace goldpipe::host::virtio
