#include "composer/server/composer.h"

#include "composer/server/globals.h"
#include "gralloc_goldfish/hardware/status.h"
#include "transport/guest/route.h"
#include "transport/guest/trace.h"
#include "transport/system/quiet_thread.h"

namespace goldpipe::compositor {

Composer::Composer(wl_display* wayland_display)
    : wayland(wayland_display), updates(wayland, [this] { wake(); }), inbox_(wayland) {
    const auto stream = guest::connect()->open(client::Traffic::kEvents);
    screen = message::DescribeScreen(*stream);

    ClientBuffer::offer_shared_memory(wayland);
    for (const auto offer : {offer_surfaces, offer_subsurfaces, offer_output, offer_clipboard,
                             offer_seat, offer_xdg_shell, offer_dma_bufs, offer_extension}) {
        offer(wayland, *this);
    }
    // Last, since a constructor that throws would leave it with no composer.
    listener_ = start_quiet_thread([this, stream] { listen_to_host(stream); });
}

std::unique_ptr<Display> Composer::open_display() {
    return std::make_unique<Display>([this] {
        if (!has_vsync_waiting_.exchange(true)) inbox_.post([this] { refresh(); });
    });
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
                    inbox_.post([this, event] { seat.handle(event); });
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

void Composer::adopt_screen(const wire::ScreenInfo& info, bool is_new_host) {
    if (is_new_host) {
        for (const auto& surface : living(surfaces)) surface->forget_upload();
    }
    if (std::exchange(screen, info) != info || is_new_host) {
        // A hardware composer of this version keeps the mode that it was opened in. If the renderer
        // is lost just now, the next one brings another try.
        android::status_of([&] { display_ = open_display(); });
        is_awake_ = false;
        for (const auto& observer : living(observers)) observer->screen_changed();
    }
    // Even for the same mode, as the host may have turned the picture.
    if (!scene.views().empty()) redraw();
}

void Composer::redraw() {
    is_stale_ = true;
    wake();
}

void Composer::wake() {
    if (!std::exchange(is_awake_, true)) display_->enable_vsync(true);
}

void Composer::submit(Transaction transaction) {
    transaction.last_update = updates.last_number();
    transactions_.push_back(std::move(transaction));
    wake();
}

void Composer::refresh() {
    has_vsync_waiting_ = false;
    if (display_->is_busy()) return;
    for (const auto& callback : std::exchange(composed_, {}))
        callback->finish_at(milliseconds_now());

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

    is_awake_ = false;
    for (const auto& surface : living(surfaces)) surface->refreshed();
    updates.advance();
    // One more refresh after a change, since another is likely and waking the clock costs time.
    is_awake_ = is_awake_ || was_stale || !composed_.empty();
    display_->enable_vsync(is_awake_);
}

void Composer::compose() {
    for (const auto& surface : living(surfaces)) android::status_of([&] { surface->upload(); });
    const std::vector<Placed> placed = scene.flatten();
    android::status_of([&] { display_->show(placed); });
    for (const auto& observer : living(observers)) observer->showing(placed);
    seat.refocus();
}

}  // namespace goldpipe::compositor
