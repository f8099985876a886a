#include "composer/server/composer.h"

#include "gralloc_goldfish/hardware/status.h"
#include "transport/guest/route.h"
#include "transport/guest/trace.h"
#include "transport/system/quiet_thread.h"

namespace goldpipe::compositor {

Composer::Composer(wl_display* wayland_display)
    : wayland(wayland_display), updates(wayland, [this] { wake(); }), inbox_(wayland) {
    const auto stream = guest::connect()->open(client::Traffic::kEvents);
    host.greet();
    screen = message::DescribeScreen(*stream);

    seat.observers.push_back(host_clipboard_);
    // Last, since a constructor that throws would leave it with no composer.
    listener_ = start_quiet_thread([this, stream] { listen_to_host(stream); });
}

double Composer::scale() const {
    constexpr double kLargestScale = 8;
    return std::clamp(1.0 * screen.dpi / wire::kUnscaledDpi, 1.0, kLargestScale);
}

void Composer::note_vsync() {
    if (!has_vsync_waiting_.exchange(true)) inbox_.post([this] { refresh(); });
}

void Composer::listen_to_host(std::shared_ptr<guest::Stream> stream) {
    constexpr std::chrono::milliseconds kRetryInterval{100};
    while (true) {
        try {
            bool is_new_host = !stream;
            if (is_new_host) stream = guest::connect()->open(client::Traffic::kEvents);
            message::StreamInput(*stream);
            stream->flush();
            while (true) {
                const auto news = feed::StreamInput(*stream);
                const wire::InputEvent event = news.event;
                if (event.kind != wire::InputEvent::Kind::kDisplay) {
                    inbox_.post([this, event] { handle(event); });
                    continue;
                }
                inbox_.post([this, info = news.screen, is_new = std::exchange(is_new_host, false)] {
                    adopt_screen(info, is_new);
                });
            }
        } catch (const std::runtime_error&) {
            stream.reset();
            std::this_thread::sleep_for(kRetryInterval);
        }
    }
}

void Composer::handle(const wire::InputEvent& event) {
    switch (event.kind) {
    case wire::InputEvent::Kind::kClipboard: return host_clipboard_->fetch();
    case wire::InputEvent::Kind::kSurvey: return reporter_.ask(event.code);
    default: return input_.add(event);
    }
}

void Composer::adopt_screen(const wire::ScreenInfo& info, bool is_new_host) {
    if (is_new_host) {
        for (const auto& surface : living(surfaces)) surface->forget_upload();
        host.greet();
    }
    const wire::ScreenInfo before = std::exchange(screen, info);
    if (before.refresh_nanoseconds != info.refresh_nanoseconds || is_new_host) {
        // A hardware composer of this version keeps the rate that it was opened at. If the renderer
        // is lost just now, the next one brings another try.
        android::status_of([&] { display_.reopen(); });
        is_awake_ = false;
    }
    if (before != info || is_new_host) {
        seat.pointer.cursor.forget();
        for (const auto& observer : living(observers)) observer->screen_changed();
    }
    // Even for the same mode, as the host may have turned the picture.
    damage_.forget();
    if (!scene.views().empty()) redraw();
}

void Composer::redraw() {
    is_stale_ = true;
    wake();
}

void Composer::wake() {
    if (!std::exchange(is_awake_, true)) display_.enable_vsync(true);
}

void Composer::submit(Transaction transaction) {
    transaction.last_update = updates.last_number();
    transactions_.push_back(std::move(transaction));
    wake();
}

void Composer::refresh() {
    has_vsync_waiting_ = false;
    if (display_.is_busy()) return;
    reporter_.answer();
    for (const auto& callback : std::exchange(composed_, {}))
        callback->finish_at(milliseconds_now());
    for (const auto& feedback : std::exchange(presenting_, {})) feedback->presented(Clock::now());

    {
        const guest::trace::Span span(guest::trace::Kind::kLatch);
        // What is composed now is seen about a refresh later.
        updates.advance(Clock::now() + std::chrono::nanoseconds(screen.refresh_nanoseconds));
    }
    std::erase_if(transactions_, [this](Transaction& each) {
        is_stale_ |= !each.changes.empty();
        for (const auto& change : std::exchange(each.changes, {})) change();
        if (updates.holds_any_up_to(each.last_update, each.callback->client())) return false;
        composed_.push_back(each.callback);
        return true;
    });
    const bool was_stale = std::exchange(is_stale_, false);
    if (was_stale && !is_frozen_) compose();
    seat.pointer.cursor.update();
    const bool owes_report = reporter_.take_stock();

    is_awake_ = false;
    for (const auto& surface : living(surfaces)) surface->refreshed();
    updates.advance();
    // One more refresh after a change, since another is likely and waking the clock costs time.
    is_awake_ = is_awake_ || was_stale || is_stale_ || !composed_.empty() || owes_report;
    display_.enable_vsync(is_awake_);
}

void Composer::compose() {
    for (const auto& observer : living(observers)) observer->arranging();
    // First, since a title bar shows which window has the keyboard.
    seat.keyboard.refocus();
    is_stale_ = false;

    const std::vector<Placed> placed = scene.flatten();
    const Frame frame = damage_.next(placed, screen.extent);
    if (android::status_of([&] { display_.show(frame, screen.extent); }) != 0) damage_.forget();
    note_fates(placed, frame);
    if (guest::trace::is_on) reporter_.count_frames(placed);
    for (const auto& observer : living(observers)) observer->showing(placed);
    seat.pointer.aim();
}

void Composer::note_fates(std::span<const Placed> placed, const Frame& frame) {
    std::set<const View*> seen;
    for (const Placed& each : frame.drawn) {
        seen.insert(each.view.get());
        if (each.surface)
            std::ranges::move(each.surface->shown.feedbacks, std::back_inserter(presenting_));
    }
    for (const auto& surface : living(surfaces)) {
        surface->shown.feedbacks.clear();
        surface->is_occluded = false;
    }
    // By the view, since a program may cover its window with a subsurface, and yet go by its pace.
    for (const Placed& each : placed) {
        if (each.surface && each.view->is_window && !seen.contains(each.view.get()))
            each.surface->is_occluded = true;
    }
}

}  // namespace goldpipe::compositor
