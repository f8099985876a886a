// The renderer's side of the control socket that host_decoder/public/renderer_process.h describes.
#pragma once

#include <mutex>
#include <vector>

#include "host_decoder/server/renderer.h"

namespace goldpipe::host {

class Control {
public:
    explicit Control(Descriptor socket) { sockets_.push_back(std::move(socket)); }

    Settings read_settings();
    /// From any thread. It does nothing if the launcher has gone.
    void notify(Notice::Kind kind, std::initializer_list<std::span<const std::byte>> parts = {});

    /// Until the launcher leaves.
    void serve(Renderer& renderer);

private:
    void serve_request(Renderer& renderer, const Descriptor& socket);

    std::vector<Descriptor> sockets_;  ///< The last is the launcher's.
    std::mutex mutex_;
    Descriptor listener_;
};

}  // namespace goldpipe::host
