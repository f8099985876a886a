#include "launcher/renderer/link.h"

#include <poll.h>

#include <cstring>

#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

using host::Notice;
using host::Request;

/// With the time that it takes to end, a renderer which hangs holds up an exit for under 5 seconds.
constexpr std::chrono::seconds kTimeToAnswer{4};
constexpr std::size_t kLargestNotice = std::size_t{1} << 30;

/// A newer renderer's may be longer, and an older one's shorter.
template <typename T>
T parse(std::string_view bytes) {
    T value{};
    std::memcpy(static_cast<void*>(&value), bytes.data(), std::min(bytes.size(), sizeof(value)));
    return value;
}

}  // namespace

RendererLink::RendererLink(Descriptor socket, const host::Settings& settings,
                           std::chrono::milliseconds patience)
    : socket_(std::move(socket)) {
    try {
        set_timeout(socket_, patience);
        send_all(socket_, bytes_of(settings));
        const auto [kind, text] = receive();
        if (kind == Notice::Kind::kEnded) throw GuestEnded();
        if (kind != Notice::Kind::kReady) throw RendererUnavailable(text);
        set_timeout(socket_, kTimeToAnswer);
    } catch (const PipeClosed& failure) {
        throw RendererUnavailable(std::string("the renderer did not start: ") + failure.what());
    }
}

RendererLink::RendererLink(Descriptor observer) : socket_(std::move(observer)) {
    set_timeout(socket_, kTimeToAnswer);
}

std::pair<Notice::Kind, std::string> RendererLink::receive() {
    Notice notice{};
    receive_all(socket_, writable_bytes_of(notice));
    is_overdue_ = false;
    if (notice.size > kLargestNotice) throw PipeClosed("the renderer sent too long a message");
    std::string body(notice.size, '\0');
    receive_all(socket_, std::as_writable_bytes(std::span(body)));
    is_window_closed_ |= notice.kind == Notice::Kind::kWindowClosed;
    return {notice.kind, std::move(body)};
}

void RendererLink::send(const Request& request, const Descriptor& attachment) {
    send_all(socket_, bytes_of(request), attachment);
}

Descriptor RendererLink::attach(Request::Kind kind) {
    auto [near, far] = make_socket_pair();
    send({kind}, far);
    return std::move(near);
}

std::string RendererLink::ask(Request::Kind request, Notice::Kind answer) {
    // One that has had its time and is still silent is not waited for again.
    if (pollfd news{socket_.get(), POLLIN}; is_overdue_ && ::poll(&news, 1, 0) <= 0)
        throw PipeClosed("the renderer did not answer in time");
    send({request});
    is_overdue_ = true;
    return await(answer);
}

std::string RendererLink::await(Notice::Kind answer) {
    const auto deadline = std::chrono::steady_clock::now() + kTimeToAnswer;
    while (std::chrono::steady_clock::now() < deadline) {
        if (auto [kind, body] = receive(); kind == answer) return std::move(body);
    }
    throw PipeClosed("the renderer did not answer in time");
}

host::Counters RendererLink::count(Request::Kind kind) {
    return parse<host::Counters>(ask(kind, Notice::Kind::kCounters));
}

host::Status RendererLink::status() {
    send({Request::Kind::kStatus});
    return await_status();
}

host::Status RendererLink::await_status() {
    return parse<host::Status>(await(Notice::Kind::kStatus));
}

std::vector<wire::TraceEvent> RendererLink::take_events() {
    const std::string bytes = ask(Request::Kind::kTakeEvents, Notice::Kind::kEvents);
    std::vector<wire::TraceEvent> events(bytes.size() / sizeof(wire::TraceEvent));
    std::copy_n(bytes.begin(), events.size() * sizeof(wire::TraceEvent),
                reinterpret_cast<char*>(events.data()));
    return events;
}

Picture RendererLink::screenshot() {
    std::string bytes = ask(Request::Kind::kScreenshot, Notice::Kind::kPicture);
    const auto header = parse<host::PictureHeader>(bytes);
    bytes.erase(0, sizeof(header));
    const auto [width, height] = header.extent;
    if (std::min(width, height) < 0 || bytes.size() != std::uint64_t{4} * width * height) {
        throw PipeClosed("the renderer's picture does not match its size");
    }
    return {header, std::move(bytes)};
}

void RendererLink::catch_up() {
    pollfd request{socket_.get(), POLLIN};
    for (int count = 0; count < 16 && ::poll(&request, 1, 0) > 0; ++count) receive();
}

}  // namespace goldpipe::launcher
