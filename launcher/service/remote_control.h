// Works one guest for a caller of the control service: its input, its windows, and waits.
//
// What the guest's state does not allow throws std::domain_error. The calls also throw NoSuchGuest
// and PipeClosed.
#pragma once

#include <functional>
#include <optional>

#include "launcher/process/signals.h"
#include "launcher/service/roster.h"

namespace goldpipe::launcher {

struct TimedOut : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// They are waited for in this order.
struct Conditions {
    std::optional<std::string> window;  ///< A part of its title.
    std::uint64_t frames = 0;
    std::optional<Clock::duration> stillness;
};

class RemoteControl {
public:
    /// Once the caller `has_left`, a wait throws TimedOut.
    RemoteControl(Roster& roster, std::uint64_t id, std::function<bool()> has_left)
        : roster_(roster), id_(id), has_left_(std::move(has_left)) {}

    /// These two return once the guest's composer has passed it all on.
    void send(std::vector<wire::InputEvent> events);
    void type(std::span<const std::uint32_t> symbols);

    /// From the top down.
    std::vector<Report::Window> list_windows();
    /// It outlasts a renderer, and waits for a host's first guest too.
    void wait_for(const Conditions& conditions, Clock::duration timeout);

private:
    RendererLink& link();
    /// Its state is kAwaited if the deadline came first.
    Report await_report(std::uint32_t number, Clock::time_point deadline);
    Report survey(Clock::time_point deadline);

    /// `look` returns what is still missing, or nothing.
    void poll(Clock::time_point deadline, const std::function<std::string()>& look);
    void wait_for_window(const std::string& title, Clock::time_point deadline);
    void wait_for_frames(std::uint64_t count, Clock::time_point deadline);
    void wait_for_stillness(Clock::duration length, Clock::time_point deadline);

    Roster& roster_;
    std::uint64_t id_;
    const std::function<bool()> has_left_;
    std::optional<RendererLink> link_;
};

}  // namespace goldpipe::launcher
