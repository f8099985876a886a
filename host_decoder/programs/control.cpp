#include "host_decoder/programs/control.h"

#include "host_decoder/decoders/feed_decoder.h"
#include "host_decoder/replay/replayer.h"
#include "host_decoder/virtio/vhost_user.h"
#include "transport/pipe/socket.h"

namespace goldpipe::host {
namespace {

using Kind = Request::Kind;

/// How long the streams get to work off their backlog, once the guest has gone.
constexpr std::chrono::milliseconds kPatience{1500};
/// An observer that takes longer to read an answer is dropped, as new streams wait behind it.
constexpr std::chrono::seconds kObserverPatience{2};

}  // namespace

Settings Control::read_settings() {
    Settings settings;
    Descriptor launcher;
    receive_all(sockets_.front(), writable_bytes_of(settings), &launcher);
    if (launcher) sockets_.push_back(std::move(launcher));
    owner_count_ = sockets_.size();
    if (!settings.display.is_valid())
        throw std::runtime_error("the display's mode is out of range");
    return settings;
}

void Control::send(const Descriptor& socket, Notice::Kind kind, Parts parts) {
    Notice notice{kind, 0};
    for (const std::span<const std::byte> part : parts) notice.size += part.size();
    const std::lock_guard lock(mutex_);
    send_all(socket, bytes_of(notice));
    for (const std::span<const std::byte> part : parts) send_all(socket, part);
}

void Control::notify(Notice::Kind kind, Parts parts) {
    const std::lock_guard lock(mutex_);
    try {
        send(sockets_[owner_count_ - 1], kind, parts);
    } catch (const PipeClosed&) {
        // serve() finds that out for itself.
    }
}

void Control::serve(Renderer& renderer) {
    while (true) {
        const Descriptor* const ready = renderer.serve(listener_, sockets_);
        if (ready == nullptr) continue;
        const std::size_t index = ready - sockets_.data();
        try {
            serve_request(renderer, *ready);
        } catch (const PipeClosed&) {
            if (index < owner_count_) return;  // That is how the launcher says stop.
            const std::lock_guard lock(mutex_);
            sockets_.erase(sockets_.begin() + index);
        }
    }
}

void Control::serve_request(Renderer& renderer, const Descriptor& socket) {
    Request request{};
    Descriptor attachment;
    receive_all(socket, writable_bytes_of(request), &attachment);
    Guest& guest = renderer.guest;
    switch (request.kind) {
    case Kind::kInput: return guest.screen.deliver(request.input);
    case Kind::kSetDisplay:
        guest.set_display(request.display);
        return guest.journal.add(0, wire::Record::kDisplay, guest.screen.mode());
    case Kind::kWindDown:
        renderer.wind_down(kPatience);
        guest.journal.finish();
        [[fallthrough]];
    case Kind::kCount:
        return send(socket, Notice::Kind::kCounters, {bytes_of(renderer.status().counters)});
    case Kind::kStatus: return send(socket, Notice::Kind::kStatus, {bytes_of(renderer.status())});
    case Kind::kWatch: return send(socket, Notice::Kind::kVitals, {bytes_of(renderer.vitals())});
    case Kind::kTakeEvents: {
        const std::vector<wire::TraceEvent> events = guest.events.take();
        return send(socket, Notice::Kind::kEvents, {std::as_bytes(std::span(events))});
    }
    case Kind::kScreenshot: {
        const auto [header, pixels] = guest.screen.screenshot();
        return send(socket, Notice::Kind::kPicture,
                    {bytes_of(header), std::as_bytes(std::span(pixels))});
    }
    case Kind::kTakeReport: {
        const Reports::Report report = guest.screen.take_report(request.input.code);
        return send(socket, Notice::Kind::kReport,
                    {bytes_of(report.header), std::as_bytes(std::span(report.windows)),
                     std::span(report.titles)});
    }
    case Kind::kListProcesses: {
        const std::vector<ProcessFigures> processes = renderer.list_processes();
        return send(socket, Notice::Kind::kProcesses, {std::as_bytes(std::span(processes))});
    }
    default:
        // The system drops a socket that there is no descriptor for, and its other end sees that.
        if (attachment) attach(renderer, request.kind, std::move(attachment));
    }
}

void Control::attach(Renderer& renderer, Kind kind, Descriptor socket) {
    switch (kind) {
    case Kind::kListen: listener_ = std::move(socket); return;
    case Kind::kAdopt: return renderer.adopt(std::move(socket));
    case Kind::kRecord: try { return renderer.guest.journal.start(std::move(socket));
        } catch (const std::runtime_error&) {
            return;  // The recorder has said why, and the guest goes on without it.
        }
    case Kind::kObserve: {
        set_timeout(socket, kObserverPatience);
        const std::lock_guard lock(mutex_);
        return sockets_.push_back(std::move(socket));
    }
    case Kind::kAttachGpu:
        if (std::exchange(has_gpu_, true))
            throw std::runtime_error("a guest may have one GPU device");
        return renderer.start(std::move(socket), [&renderer](const Descriptor& vmm, Tally& tally) {
            virtio::serve_gpu(vmm, renderer, tally.pulse);
        });
    case Kind::kAttachSerial:
        return renderer.start(std::move(socket), [&renderer](const Descriptor& port, Tally&) {
            carry_streams(port, renderer.guest);
        });
    case Kind::kReplay:
    case Kind::kExplain:
        return renderer.start(std::move(socket),
                              [&renderer, kind](const Descriptor& source, Tally& tally) {
                                  replay(*wire::admit_guest(source, {}).pipe, renderer.guest, tally,
                                         kind == Kind::kExplain);
                              });
    default:
        throw std::runtime_error("the launcher sent a request that the renderer does not know");
    }
}

}  // namespace goldpipe::host
