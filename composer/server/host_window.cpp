#include "composer/server/host_window.h"

#include <cmath>

#include "gralloc_goldfish/hardware/status.h"
#include "transport/guest/route.h"

namespace goldpipe::compositor {

void HostWindow::tell(const std::function<void(guest::Stream&)>& send) {
    android::status_of([&] {
        if (!stream_ || stream_->is_lost())
            stream_ = guest::connect()->open(client::Traffic::kEvents);
        if (!stream_->knows(Op::kReadClipboard)) return;  // They all came in one release.
        send(*stream_);
        stream_->flush();
    });
}

void HostWindow::send_wishes() {
    tell([&](guest::Stream& stream) { message::SetInputWishes(stream, wishes_); });
}

void HostWindow::greet() {
    send_wishes();
    report(0, wire::InputLoss::kNone);
    tell([](guest::Stream& stream) { stream.drain(); });
}

void HostWindow::hold_pointer(wire::InputWishes::Pointer hold, const Rect& confinement) {
    const wire::InputWishes wishes{hold, confinement, wishes_.takes_text, wishes_.caret};
    if (std::exchange(wishes_, wishes) != wishes) send_wishes();
}

void HostWindow::take_text(std::optional<Rect> caret) {
    const wire::InputWishes wishes{wishes_.pointer, wishes_.confinement, caret.has_value(),
                                   caret.value_or(Rect())};
    if (std::exchange(wishes_, wishes) != wishes) send_wishes();
}

void HostWindow::move_pointer(Point position) {
    tell([&](guest::Stream& stream) {
        message::MovePointer(stream, std::lround(position.x), std::lround(position.y));
    });
}

void HostWindow::set_cursor(const wire::Cursor& cursor, std::span<const std::uint32_t> pixels) {
    tell([&](guest::Stream& stream) { message::SetCursor(stream, cursor, pixels); });
}

void HostWindow::write_clipboard(std::string_view text) {
    tell([&](guest::Stream& stream) {
        message::WriteClipboard(stream, std::as_bytes(std::span(text)));
    });
}

void HostWindow::report(std::uint32_t number, wire::InputLoss loss,
                        std::span<const wire::WindowFacts> windows, std::string_view titles) {
    tell([&](guest::Stream& stream) {
        if (stream.knows(Op::kReport))
            message::Report(stream, number, loss, windows, std::as_bytes(std::span(titles)));
    });
}

void HostWindow::note_presented(std::uint32_t process, std::string_view name) {
    tell([&](guest::Stream& stream) {
        if (stream.knows(Op::kNotePresented))
            message::NotePresented(stream, process, std::as_bytes(std::span(name)));
    });
}

std::string HostWindow::read_clipboard() {
    std::string text;
    tell([&](guest::Stream& stream) { text = message::ReadClipboard(stream); });
    return text;
}

}  // namespace goldpipe::compositor
