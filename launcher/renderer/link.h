// The launcher's side of a renderer's control socket, whether the renderer is its own or a host
// service's. A renderer may have been taken over by its guest, so nothing that it says is trusted.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host_decoder/public/renderer_process.h"
#include "transport/wire/trace_event.h"

namespace goldpipe::launcher {

/// The text is the cause.
class RendererUnavailable : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

class GuestEnded : public std::runtime_error {
public:
    GuestEnded() : std::runtime_error("the host's operator has ended this guest") {}
};

struct Picture {
    host::PictureHeader header;
    std::string pixels;
};

/// The size of a picture of a display in this mode.
inline Extent picture_extent(const host::DisplayMode& mode) {
    return turned(mode.extent, host::kRotations[mode.quarter_turns % host::kRotations.size()]);
}

/// What a guest's composer has said.
struct Report {
    struct Window {
        wire::WindowFacts facts;
        std::string title;
    };

    host::ReportHeader header;
    std::vector<Window> windows;
};

/// Its calls throw PipeClosed if the renderer has gone, is too slow, or talks nonsense.
class RendererLink {
public:
    /// Waits for the renderer to be ready. Throws RendererUnavailable or GuestEnded.
    RendererLink(Descriptor socket, const host::Settings& settings,
                 std::chrono::milliseconds patience);

    /// On a socket that the renderer has been given with kObserve.
    explicit RendererLink(Descriptor observer);

    void send(const host::Request& request, const Descriptor& attachment = {});
    /// For a request that comes with a socket. Returns the other end of that.
    Descriptor attach(host::Request::Kind kind);
    /// For kCount or kWindDown.
    host::Counters count(host::Request::Kind kind);
    Picture screenshot();
    /// The same, in the memory of an earlier one.
    void screenshot(Picture& picture);
    host::Status status();
    /// The second half of that, for whoever has sent the request.
    host::Status await_status();
    std::vector<wire::TraceEvent> take_events();
    void send_input(std::span<const wire::InputEvent> events);
    /// The one that a kReceipt or a kSurvey of this `number` has asked for. It does not wait for
    /// it.
    Report take_report(std::uint32_t number);
    /// Empty if the renderer is too old to say.
    std::optional<std::vector<host::ProcessFigures>> list_processes();

    /// Takes in what has come unasked, without waiting.
    void catch_up();
    [[nodiscard]] bool is_window_closed() const { return is_window_closed_; }
    [[nodiscard]] const Descriptor& socket() const { return socket_; }

private:
    host::Notice receive_notice();
    std::string receive_body(const host::Notice& notice);
    /// Passes over any others. The body is still to be received.
    host::Notice await_notice(std::initializer_list<host::Notice::Kind> answers);
    std::string ask(host::Request::Kind request, host::Notice::Kind answer);
    /// For a request that an older renderer passes over.
    std::optional<std::string> ask_if_known(const host::Request& request,
                                            host::Notice::Kind answer);

    Descriptor socket_;
    bool is_window_closed_ = false;
    bool is_overdue_ = false;
};

}  // namespace goldpipe::launcher
