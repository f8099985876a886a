// The way to a compositor in a VM that draws through the pipe itself, and so takes our dma-bufs.
#pragma once

#include "composer/client/sink.h"

struct zwp_linux_dmabuf_v1;

namespace goldpipe::wayland {

using DmaBufs = std::shared_ptr<zwp_linux_dmabuf_v1>;

/// Null unless both this process and the compositor have such dma-bufs.
DmaBufs find_dma_bufs(const Connection& connection);

/// For the window's buffers.
android::GraphicBuffer allocate_dma_buf(wire::BufferShape shape);

std::unique_ptr<Sink> make_dma_buf_sink(Connection& connection, wl_surface* surface,
                                        android::NativeWindow& window, DmaBufs dma_bufs);

}  // namespace goldpipe::wayland
