#include "launcher/service/remote_control.h"

#include <bit>
#include <thread>

#include "launcher/service/text.h"
#include "transport/pipe/errors.h"
#include "transport/system/random.h"

namespace goldpipe::launcher {
namespace {

using Kind = wire::InputEvent::Kind;
using State = host::ReportHeader::State;
using wire::InputLoss;

/// It is more than the composer's own, with a program that does not read.
constexpr std::chrono::seconds kPatienceWithComposer{13};
constexpr std::chrono::seconds kShortestSurvey{3};
constexpr std::chrono::milliseconds kBetweenAsks{3};
constexpr std::chrono::milliseconds kBetweenLooks{15};
constexpr std::size_t kSymbolsInBatch = 1024;

constexpr const char* kSilence = "the guest's composer does not answer";

/// Callers in other processes may be asking the same composer.
std::uint32_t new_number() {
    return std::bit_cast<std::uint32_t>(random_bytes<sizeof(std::uint32_t)>()) | 1;
}

[[noreturn]] void throw_lost(InputLoss loss) {
    const char* const cause = [loss] {
        switch (loss) {
        case InputLoss::kNoKeyboardFocus: return "no window has the keyboard; `wait` for one first";
        case InputLoss::kNothingUnderPointer:
            return "nothing under the pointer takes it; `move` onto a window first";
        case InputLoss::kUnread: return "the program that has the keyboard has stopped reading it";
        case InputLoss::kNoSuchKey:
            return "the layout has no key for one of the characters, and none can be added for "
                   "this "
                   "program";
        default: return "the guest shows no window; `wait` for one first";
        }
    }();
    throw std::domain_error(std::string("the input has nowhere to go: ") + cause);
}

}  // namespace

RendererLink& RemoteControl::link() {
    id_ = roster_.resolve(id_);
    return link_ ? *link_ : link_.emplace(roster_.observe(id_));
}

Report RemoteControl::await_report(std::uint32_t number, Clock::time_point deadline) {
    while (true) {
        Report report = link_.value().take_report(number);
        if (report.header.state != State::kAwaited || Clock::now() >= deadline) return report;
        std::this_thread::sleep_for(kBetweenAsks);
    }
}

void RemoteControl::send(std::vector<wire::InputEvent> events) {
    const std::uint32_t number = new_number();
    const State before = link().take_report(number).header.state;
    if (before == State::kNoListener) throw_lost(InputLoss::kNoWindow);
    events.insert(events.begin(), {Kind::kBatch});
    events.push_back({Kind::kReceipt, number});
    link_->send_input(events);
    link_->status();  // They have then been taken.
    if (before == State::kNoReporter) return;

    host::ReportHeader receipt;
    try {
        receipt = await_report(number, Clock::now() + kPatienceWithComposer).header;
    } catch (const PipeClosed&) {
        return;  // The last key may well have ended the guest.
    }
    if (receipt.state != State::kAnswered) throw std::domain_error(kSilence);
    if (receipt.loss != InputLoss::kNone) throw_lost(receipt.loss);
}

void RemoteControl::type(std::span<const std::uint32_t> symbols) {
    const auto needs_composer = [](std::uint32_t each) { return each > '~' && each >> 8 != 0xff; };
    if (std::ranges::any_of(symbols, needs_composer) &&
        link().take_report(new_number()).header.state == State::kNoReporter)
        throw std::domain_error("a guest with no composer takes only what a US keyboard types");
    do {
        const std::size_t count = std::min(symbols.size(), kSymbolsInBatch);
        std::vector<wire::InputEvent> events;
        for (const std::uint32_t symbol : symbols.first(count))
            events.insert(events.end(), {{Kind::kSymbol, symbol, true}, {Kind::kSymbol, symbol}});
        send(std::move(events));
        symbols = symbols.subspan(count);
    } while (!symbols.empty() && !has_left_());
}

Report RemoteControl::survey(Clock::time_point deadline) {
    const wire::InputEvent question{Kind::kSurvey, new_number()};
    // A composer that is just starting would miss the question, and yet seem about to answer.
    Report report = link().take_report(question.code);
    if (report.header.state != State::kAwaited) return report;
    link_->send_input({&question, 1});
    report = await_report(question.code, deadline);
    for (Report::Window& window : report.windows) window.title = as_utf8(window.title);
    return report;
}

std::vector<Report::Window> RemoteControl::list_windows() {
    Report report = survey(Clock::now() + kPatienceWithComposer);
    if (report.header.state == State::kAwaited) throw std::domain_error(kSilence);
    if (report.header.state == State::kNoReporter)
        throw std::domain_error("the guest has no composer that lists its windows");
    return std::move(report.windows);
}

void RemoteControl::wait_for(const Conditions& conditions, Clock::duration timeout) {
    const Clock::time_point deadline = Clock::now() + timeout;
    if (conditions.window) wait_for_window(*conditions.window, deadline);
    if (conditions.frames != 0) wait_for_frames(conditions.frames, deadline);
    if (conditions.stillness) wait_for_stillness(*conditions.stillness, deadline);
}

void RemoteControl::poll(Clock::time_point deadline, const std::function<std::string()>& look) {
    while (true) {
        std::string missing;
        try {
            missing = look();
        } catch (const NoGuestYet& error) {
            missing = error.what();
        } catch (const NoSuchGuest&) {
            if (link_) throw NoSuchGuest("the guest has ended");
            throw;
        } catch (const PipeClosed&) {
            link_.reset();
            missing = "the guest's renderer does not answer";
        }
        if (missing.empty()) return;
        if (Clock::now() >= deadline || has_left_())
            throw TimedOut("the wait timed out: " + missing);
        std::this_thread::sleep_for(kBetweenLooks);
    }
}

void RemoteControl::wait_for_window(const std::string& title, Clock::time_point deadline) {
    poll(deadline, [&]() -> std::string {
        const Report report = survey(Clock::now() + kShortestSurvey);
        if (report.header.state == State::kAwaited) return kSilence;
        // Where nothing lists windows, any picture is as good as one.
        if (report.header.state != State::kAnswered && title.empty() &&
            link().status().pictures != 0)
            return {};
        std::string others;
        for (const Report::Window& window : report.windows) {
            if (window.title.find(title) != std::string::npos) return {};
            // gRPC has room for only a few KiB of an error's text.
            if (others.size() < 200)
                others +=
                    (others.empty() ? "'" : ", '") + as_utf8(window.title.substr(0, 100)) + "'";
        }
        if (others.empty()) return "the guest shows no window";
        return "no window has '" + as_utf8(title.substr(0, 100)) + "' in its title, only " + others;
    });
}

void RemoteControl::wait_for_frames(std::uint64_t count, Clock::time_point deadline) {
    std::optional<std::uint64_t> last;
    std::uint64_t seen = 0;
    poll(deadline, [&]() -> std::string {
        const std::uint64_t number = link().status().pictures;
        // A new renderer counts from zero.
        if (last) seen += number >= *last ? number - *last : number;
        last = number;
        if (seen >= count) return {};
        return std::to_string(seen) + " of " + std::to_string(count) + " frames have come";
    });
}

void RemoteControl::wait_for_stillness(Clock::duration length, Clock::time_point deadline) {
    std::uint64_t last = 0;
    Picture still;
    Picture latest;
    Clock::time_point since;
    poll(deadline, [&]() -> std::string {
        const Clock::time_point now = Clock::now();
        const std::uint64_t number = link().status().pictures;
        if (std::exchange(last, number) != number) {
            link().screenshot(latest);
            if (latest.pixels != still.pixels) {
                std::swap(latest, still);
                since = Clock::now();
            }
        }
        if (still.pixels.empty()) return "no frame has shown a surface";
        return now - since >= length ? "" : "the picture has not been still for long enough";
    });
}

}  // namespace goldpipe::launcher
