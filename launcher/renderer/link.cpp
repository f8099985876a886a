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

/// As many as the bytes hold.
template <typename T>
std::vector<T> parse_all(std::string_view bytes) {
    std::vector<T> values(bytes.size() / sizeof(T));
    std::copy_n(bytes.begin(), values.size() * sizeof(T), reinterpret_cast<char*>(values.data()));
    return values;
}

/// Takes up to `size` bytes off the front.
std::string_view take(std::string_view& bytes, std::size_t size) {
    const std::string_view taken = bytes.substr(0, size);
    bytes.remove_prefix(taken.size());
    return taken;
}

}  // namespace

RendererLink::RendererLink(Descriptor socket, const host::Settings& settings,
                           std::chrono::milliseconds patience)
    : socket_(std::move(socket)) {
    try {
        set_timeout(socket_, patience);
        send_all(socket_, bytes_of(settings));
        const Notice notice = receive_notice();
        const std::string text = receive_body(notice);
        if (notice.kind == Notice::Kind::kEnded) throw GuestEnded();
        if (notice.kind != Notice::Kind::kReady) throw RendererUnavailable(text);
        set_timeout(socket_, kTimeToAnswer);
    } catch (const PipeClosed& failure) {
        throw RendererUnavailable(std::string("the renderer did not start: ") + failure.what());
    }
}

RendererLink::RendererLink(Descriptor observer) : socket_(std::move(observer)) {
    set_timeout(socket_, kTimeToAnswer);
}

Notice RendererLink::receive_notice() {
    Notice notice{};
    receive_all(socket_, writable_bytes_of(notice));
    is_overdue_ = false;
    if (notice.size > kLargestNotice) throw PipeClosed("the renderer sent too long a message");
    is_window_closed_ |= notice.kind == Notice::Kind::kWindowClosed;
    return notice;
}

std::string RendererLink::receive_body(const Notice& notice) {
    std::string body(notice.size, '\0');
    receive_all(socket_, std::as_writable_bytes(std::span(body)));
    return body;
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
    return receive_body(await_notice({answer}));
}

/// Answers come in order, so if that of a later request comes first, there will be none.
std::optional<std::string> RendererLink::ask_if_known(const Request& request, Notice::Kind answer) {
    send(request);
    send({Request::Kind::kCount});
    const Notice first = await_notice({answer, Notice::Kind::kCounters});
    std::string body = receive_body(first);
    if (first.kind != answer) return std::nullopt;
    receive_body(await_notice({Notice::Kind::kCounters}));
    return body;
}

Notice RendererLink::await_notice(std::initializer_list<Notice::Kind> answers) {
    const auto deadline = std::chrono::steady_clock::now() + kTimeToAnswer;
    while (std::chrono::steady_clock::now() < deadline) {
        const Notice notice = receive_notice();
        if (std::ranges::count(answers, notice.kind) != 0) return notice;
        receive_body(notice);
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
    return parse<host::Status>(receive_body(await_notice({Notice::Kind::kStatus})));
}

std::vector<wire::TraceEvent> RendererLink::take_events() {
    return parse_all<wire::TraceEvent>(ask(Request::Kind::kTakeEvents, Notice::Kind::kEvents));
}

void RendererLink::send_input(std::span<const wire::InputEvent> events) {
    std::vector<Request> requests;
    requests.reserve(events.size());
    for (const wire::InputEvent& event : events) requests.push_back({Request::Kind::kInput, event});
    send_all(socket_, std::as_bytes(std::span(requests)));
}

Report RendererLink::take_report(std::uint32_t number) {
    const std::optional<std::string> body =
        ask_if_known({Request::Kind::kTakeReport, {.code = number}}, Notice::Kind::kReport);
    if (!body) return {{host::ReportHeader::State::kNoReporter}};
    std::string_view rest = *body;
    Report report{parse<host::ReportHeader>(take(rest, sizeof(host::ReportHeader)))};
    const std::size_t count =
        std::min<std::size_t>(report.header.window_count, wire::kMostReportedWindows);
    for (const auto& facts :
         parse_all<wire::WindowFacts>(take(rest, count * sizeof(wire::WindowFacts))))
        report.windows.push_back({facts, std::string(take(rest, facts.title_size))});
    return report;
}

std::optional<std::vector<host::ProcessFigures>> RendererLink::list_processes() {
    const auto body = ask_if_known({Request::Kind::kListProcesses}, Notice::Kind::kProcesses);
    return body ? std::optional(parse_all<host::ProcessFigures>(*body)) : std::nullopt;
}

Picture RendererLink::screenshot() {
    Picture picture;
    screenshot(picture);
    return picture;
}

void RendererLink::screenshot(Picture& picture) {
    send({Request::Kind::kScreenshot});
    const Notice notice = await_notice({Notice::Kind::kPicture});
    receive_all(socket_, writable_bytes_of(picture.header));
    const auto [width, height] = picture.header.extent;
    if (std::min(width, height) < 0 ||
        notice.size != sizeof(picture.header) + std::uint64_t{4} * width * height) {
        throw PipeClosed("the renderer's picture does not match its size");
    }
    picture.pixels.resize(notice.size - sizeof(picture.header));
    receive_all(socket_, std::as_writable_bytes(std::span(picture.pixels)));
}

void RendererLink::catch_up() {
    pollfd request{socket_.get(), POLLIN};
    for (int count = 0; count < 16 && ::poll(&request, 1, 0) > 0; ++count)
        receive_body(receive_notice());
}

}  // namespace goldpipe::launcher
