#include "launcher/session/renderer.h"

#include <fcntl.h>

#include "launcher/renderer/child.h"
#include "transport/pipe/errors.h"

namespace goldpipe::launcher {

void Renderer::open_link(Descriptor socket, const host::Settings& settings) {
    const int fd = link.emplace(std::move(socket), settings, kTimeToStart).socket().get();
    ::fcntl(fd, F_SETOWN, ::getpid());
    ::fcntl(fd, F_SETFL, ::fcntl(fd, F_GETFL) | O_ASYNC);
}

bool Renderer::is_window_closed() {
    try {
        if (link) link->catch_up();
    } catch (const PipeClosed&) {
        if (!link->is_window_closed()) throw;
    }
    return link && link->is_window_closed();
}

std::optional<Renderer::Results> Renderer::wind_down(bool wants_picture) {
    if (!link) return std::nullopt;
    try {
        const host::Counters counters = link->count(host::Request::Kind::kWindDown);
        return Results{counters, wants_picture ? std::optional(link->screenshot()) : std::nullopt};
    } catch (const PipeClosed& failure) {
        failure_to_wind_down_ = failure.what();
        link.reset();
        return std::nullopt;
    }
}

}  // namespace goldpipe::launcher
