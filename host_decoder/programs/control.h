// The renderer's side of the control socket that host_decoder/public/renderer_process.h describes.
#pragma once

#include <mutex>
#include <vector>

#include "host_decoder/server/renderer.h"

namespace goldpipe::host {

class Control {
public:
    using Parts = std::initializer_list<std::span<const std::byte>>;

    explicit Control(Descriptor socket) { sockets_.push_back(std::move(socket)); }

    Settings read_settings();
    /// Tells the launcher, from any thread. It does nothing if that has gone.
    void notify(Notice::Kind kind, Parts parts = {});
    /// Until the launcher leaves.
    void serve(Renderer& renderer);

private:
    void send(const Descriptor& socket, Notice::Kind kind, Parts parts);
    void serve_request(Renderer& renderer, const Descriptor& socket);
    void attach(Renderer& renderer, Request::Kind kind, Descriptor socket);

    std::vector<Descriptor> sockets_;  ///< The launcher's is the last before the observers'.
    std::size_t owner_count_ = 1;
    std::recursive_mutex mutex_;
    Descriptor listener_;
    bool has_gpu_ = false;
};

}  // namespace goldpipe::host
