// What the composer asks of the window in which the host shows the display. A host that is too old
// for a request, or has gone, is passed over.
#pragma once

#include <optional>
#include <span>

#include "transport/guest/stream.h"

namespace goldpipe::compositor {

class HostWindow {
public:
    void hold_pointer(wire::InputWishes::Pointer hold, const Rect& confinement = {});
    void move_pointer(Point position);
    /// Turns the host's input method on, beside this caret, or off.
    void take_text(std::optional<Rect> caret);
    void set_cursor(const wire::Cursor& cursor, std::span<const std::uint32_t> pixels = {});

    /// The host decides whether these do anything.
    void write_clipboard(std::string_view text);
    std::string read_clipboard();

    void report(std::uint32_t number, wire::InputLoss loss,
                std::span<const wire::WindowFacts> windows = {}, std::string_view titles = {});
    void note_presented(std::uint32_t process, std::string_view name);

    /// Tells a new host that there is a composer, and waits for it to choose the display's scale.
    void greet();

private:
    void send_wishes();
    void tell(const std::function<void(guest::Stream&)>& send);

    std::shared_ptr<guest::Stream> stream_;
    wire::InputWishes wishes_;
};

}  // namespace goldpipe::compositor
