#include "launcher/session/renderer.h"

#include "launcher/renderer/child.h"
#include "transport/pipe/errors.h"

namespace goldpipe::launcher {

void Renderer::open_link(Descriptor socket, const host::Settings& settings) {
    host::Settings current = settings;
    current.display = display.value_or(settings.display);
    raise_sigio_on_news(link.emplace(std::move(socket), current, kTimeToStart).socket());
    ++starts_;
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
        return Results{counters, link->list_processes(),
                       wants_picture ? std::optional(link->screenshot()) : std::nullopt};
    } catch (const PipeClosed& failure) {
        failure_to_wind_down_ = failure.what();
        link.reset();
        return std::nullopt;
    }
}

}  // namespace goldpipe::launcher
