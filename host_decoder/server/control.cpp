#include "host_decoder/server/control.h"

#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

/// How long the streams get to work off their backlog, once the guest has gone.
constexpr std::chrono::milliseconds kPatience{1500};

}  // namespace

Settings Control::read_settings() {
    Settings settings;
    Descriptor launcher;
    receive_all(sockets_.front(), writable_bytes_of(settings), &launcher);
    if (launcher) sockets_.push_back(std::move(launcher));
    if (!settings.display.is_valid())
        throw std::runtime_error("the display's mode is out of range");
    return settings;
}

void Control::notify(Notice::Kind kind, std::initializer_list<std::span<const std::byte>> parts) {
    Notice notice{kind, 0};
    for (const std::span<const std::byte> part : parts) notice.size += part.size();
    const std::lock_guard lock(mutex_);
    try {
        send_all(sockets_.back(), bytes_of(notice));
        for (const std::span<const std::byte> part : parts) send_all(sockets_.back(), part);
    } catch (const PipeClosed&) {
        // serve() finds that out for itself.
    }
}

void Control::serve(Renderer& renderer) {
    try {
        while (true) {
            if (const Descriptor* const ready = renderer.serve(listener_, sockets_))
                serve_request(renderer, *ready);
        }
    } catch (const PipeClosed&) {
        // That is how the launcher says stop.
    }
}

void Control::serve_request(Renderer& renderer, const Descriptor& socket) {
    using Kind = Request::Kind;
    Request request{};
    Descriptor attachment;
    receive_all(socket, writable_bytes_of(request), &attachment);
    Screen& screen = renderer.guest.screen;
    switch (request.kind) {
    case Kind::kListen: listener_ = std::move(attachment); return;
    case Kind::kAdopt: return renderer.adopt(std::move(attachment));
    case Kind::kInput: return screen.deliver(request.input);

    case Kind::kWindDown: renderer.wind_down(kPatience); [[fallthrough]];
    case Kind::kCount: return notify(Notice::Kind::kCounters, {bytes_of(renderer.counters())});
    case Kind::kScreenshot: {
        const auto [header, pixels] = screen.screenshot();
        return notify(Notice::Kind::kPicture, {bytes_of(header), std::as_bytes(std::span(pixels))});
    }
    }
    throw std::runtime_error("the launcher sent a request that the renderer does not know");
}

}  // namespace goldpipe::host
