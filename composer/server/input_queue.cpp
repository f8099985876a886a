#include "composer/server/input_queue.h"

#include <linux/sockios.h>
#include <sys/ioctl.h>

#include "composer/server/composer.h"
#include "gralloc_goldfish/hardware/status.h"

namespace goldpipe::compositor {
namespace {

using Kind = wire::InputEvent::Kind;
using wire::InputLoss;

constexpr std::chrono::milliseconds kBetweenTries{2};
/// For the end of a batch, whose sender may have died.
constexpr std::chrono::seconds kPatienceWithSender{2};
constexpr std::chrono::seconds kPatienceWithProgram{10};
/// An X11 program looks a key up when it comes to the event, and nothing says when that has been.
constexpr std::chrono::seconds kTimeToLookUpKeys{1};
/// Their events fit into libwayland's buffer of 4 KiB, so a press and its release arrive together.
constexpr unsigned kMostUnreadSymbols = 32;
constexpr std::size_t kMostWaiting = 1 << 20;

}  // namespace

InputQueue::InputQueue(Composer& composer)
    : composer_(composer), retry_(composer.wayland, [this] { advance(); }) {}

void InputQueue::add(const wire::InputEvent& event) {
    if (waiting_.size() == kMostWaiting) return;
    waiting_.push_back(event);
    if (waiting_.size() == 1) last_progress_ = Clock::now();
    if (waiting_.size() == 1 || event.kind == Kind::kReceipt) advance();
}

void InputQueue::advance() {
    for (; !waiting_.empty(); waiting_.pop_front()) {
        if (!deliver(waiting_.front())) return retry_.start(kBetweenTries);
        last_progress_ = Clock::now();
    }
}

bool InputQueue::deliver(const wire::InputEvent& event) {
    switch (event.kind) {
    case Kind::kBatch:
        loss_ = InputLoss::kNone;
        return std::ranges::count(waiting_, Kind::kReceipt, &wire::InputEvent::kind) != 0 ||
               time_waited() > kPatienceWithSender;
    case Kind::kReceipt:
        // At once, since the last key may end the program, and the composer with it.
        composer_.host.report(event.code, std::exchange(loss_, {}));
        return true;
    case Kind::kSymbol:
        if (event.is_pressed != 0) return press_symbol(event.code);
        composer_.seat.keyboard.release_symbol(event.code);
        return true;
    default:
        note(loss_of(event));
        composer_.seat.handle(event);
        return true;
    }
}

bool InputQueue::press_symbol(std::uint32_t symbol) {
    Keyboard& keyboard = composer_.seat.keyboard;
    if (!keyboard.is_heard()) {
        note(InputLoss::kNoKeyboardFocus);
        return true;
    }
    if (unread_symbols_ >= kMostUnreadSymbols) {
        if (!is_all_read()) {
            if (loss_ != InputLoss::kUnread && time_waited() < kPatienceWithProgram) return false;
            loss_ = InputLoss::kUnread;
            return true;
        }
        unread_symbols_ = 0;
    }

    bool is_ready = true;
    bool has_pressed = false;
    android::status_of([&] {
        if (!keyboard.keymap().find(symbol)) {
            is_ready = keyboard.keymap().has_room() || keyboard.client() != composer_.x11_server ||
                       time_waited() > kTimeToLookUpKeys;
            if (!is_ready) return;
            // All at once, since each new keymap costs the X server a run of its compiler.
            std::vector<std::uint32_t> coming;
            for (const wire::InputEvent& event : waiting_) {
                if (event.kind == Kind::kSymbol) coming.push_back(event.code);
            }
            keyboard.add_symbols(coming);
        }
        has_pressed = keyboard.press_symbol(symbol);
    });
    if (is_ready && !has_pressed) note(InputLoss::kNoSuchKey);
    unread_symbols_ += has_pressed;
    return is_ready;
}

bool InputQueue::is_all_read() const {
    wl_client* const client = composer_.seat.keyboard.reader();
    if (client == nullptr) return true;
    wl_client_flush(client);
    int unread = 0;
    return ::ioctl(wl_client_get_fd(client), SIOCOUTQ, &unread) != 0 || unread == 0;
}

InputLoss InputQueue::loss_of(const wire::InputEvent& event) const {
    Seat& seat = composer_.seat;
    const bool is_press = event.is_pressed != 0;
    if (event.kind == Kind::kKey && is_press && !seat.keyboard.is_heard())
        return InputLoss::kNoKeyboardFocus;
    const bool needs_target =
        event.kind == Kind::kScroll || (event.kind == Kind::kButton && is_press);
    if ((!needs_target && event.kind != Kind::kMotion) || seat.pointer.is_heard())
        return InputLoss::kNone;
    if (composer_.scene.flatten().empty()) return InputLoss::kNoWindow;
    return needs_target ? InputLoss::kNothingUnderPointer : InputLoss::kNone;
}

void InputQueue::note(InputLoss loss) {
    if (loss_ == InputLoss::kNone) loss_ = loss;
}

}  // namespace goldpipe::compositor
