#include "host_decoder/virtio/input_reports.h"

#include <linux/input-event-codes.h>

#include <cmath>
#include <cstring>

#include "host_decoder/virtio/us_keyboard.h"
#include "transport/pipe/ring_pipe.h"
#include "transport/pipe/virtio_gpu_layout.h"

namespace goldpipe::host::virtio {
namespace {

using goldpipe::virtio::InputReport;
using Kind = wire::InputEvent::Kind;

class Reporter {
public:
    Reporter(Pipe& pipe, const Screen& screen) : pipe_(pipe), screen_(screen) {}

    void report(const wire::InputEvent& event) {
        const bool is_press =
            event.kind == Kind::kKey || event.kind == Kind::kButton || event.kind == Kind::kSymbol;
        // A key that was down when a composer took the screen must still come up.
        if (screen_.composers != 0 && !(is_press && event.is_pressed == 0)) return;
        switch (event.kind) {
        case Kind::kKey:
        case Kind::kButton: return press(event.code, event.is_pressed != 0);
        case Kind::kMotion: return point(event);
        case Kind::kTouch:
            if (event.is_pressed != 0) point(event);
            return press(BTN_LEFT, event.is_pressed != 0);
        case Kind::kScroll: return scroll(event);
        case Kind::kSymbol: return press_symbol(event.code, event.is_pressed != 0);
        default: return;
        }
    }

private:
    void send(const InputReport& report) {
        std::memcpy(pipe_.writable(sizeof(report)).data(), &report, sizeof(report));
        pipe_.commit(sizeof(report), false);
    }

    void press(std::uint32_t code, bool is_pressed) {
        if (code <= KEY_MAX)
            send({.type = EV_KEY,
                  .codes = {static_cast<std::uint16_t>(code)},
                  .values = {is_pressed}});
    }

    void point(const wire::InputEvent& event) {
        // Rounded up, so that the guest's own scaling gives the same pixel back.
        const auto scaled = [](double place, int length) -> std::int32_t {
            constexpr double kLast = InputReport::kLastPosition;
            return std::fmin(std::fmax(std::ceil(place * (kLast + 1) / length), 0), kLast);
        };
        const auto [width, height] = screen_.mode().extent;
        send({.type = EV_ABS,
              .codes = {ABS_X, ABS_Y},
              .values = {scaled(event.x, width), scaled(event.y, height)}});
    }

    /// A touchpad scrolls by parts of a notch.
    void scroll(const wire::InputEvent& event) {
        const auto take = [](double& rest, double more) {
            rest += std::fmin(std::fmax(more, -INT16_MAX), INT16_MAX);
            const auto whole = static_cast<std::int32_t>(rest);
            rest -= whole;
            return whole;
        };
        send({.type = EV_REL,
              .codes = {REL_HWHEEL, REL_WHEEL},
              .values = {take(scrolled_[0], event.x), -take(scrolled_[1], event.y)}});
    }

    void press_symbol(std::uint32_t symbol, bool is_pressed) {
        const std::optional<UsKey> key = UsKey::of(symbol);
        if (!key) return;
        if (key->code == KEY_LEFTSHIFT || key->code == KEY_RIGHTSHIFT) is_shifted_ = is_pressed;
        const bool adds_shift = is_pressed && key->is_shifted && !is_shifted_;
        if (adds_shift) press(KEY_LEFTSHIFT, true);
        press(key->code, is_pressed);
        if (adds_shift) press(KEY_LEFTSHIFT, false);
    }

    Pipe& pipe_;
    const Screen& screen_;
    std::array<double, 2> scrolled_{};
    bool is_shifted_ = false;  ///< By a viewer's own Shift.
};

}  // namespace

void report_input(Renderer& renderer, Descriptor doorbell,
                  const std::shared_ptr<RingMemory>& ring) {
    Screen& screen = renderer.guest.screen;
    renderer.start(std::move(doorbell), [&screen, ring, listener = screen.listen()](
                                            const Descriptor& own, Tally&) {
        RingPipe pipe(RingPipe::Side::kHost, ring, std::make_unique<SocketDoorbell>(own));
        Reporter reporter(pipe, screen);
        while (true) {
            for (const wire::InputEvent& event : listener->collect(pipe)) reporter.report(event);
        }
    });
}

}  // namespace goldpipe::host::virtio
