// The host's input on its way to the seat, in order. Symbols can come far faster than a program
// reads, and a Wayland client that falls behind is disconnected, so they wait their turn here.
#pragma once

#include <deque>

#include "composer/server/event_loop.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::compositor {

class Composer;

class InputQueue {
public:
    explicit InputQueue(Composer& composer);

    void add(const wire::InputEvent& event);

private:
    void advance();
    /// False if it has to wait.
    bool deliver(const wire::InputEvent& event);
    bool press_symbol(std::uint32_t symbol);
    /// Whether the program that has the keyboard has taken all that it has been sent.
    [[nodiscard]] bool is_all_read() const;
    [[nodiscard]] wire::InputLoss loss_of(const wire::InputEvent& event) const;
    void note(wire::InputLoss loss);
    [[nodiscard]] Clock::duration time_waited() const { return Clock::now() - last_progress_; }

    Composer& composer_;
    std::deque<wire::InputEvent> waiting_;
    Timer retry_;
    Clock::time_point last_progress_;
    unsigned unread_symbols_ = 0;
    wire::InputLoss loss_ = wire::InputLoss::kNone;  ///< The first of this batch.
};

}  // namespace goldpipe::compositor
