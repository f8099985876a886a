#include "guest_encoder/egl/copied_surface.h"

namespace goldpipe::guest::egl {
namespace {

/// One frame is being shown while the host draws the next.
constexpr unsigned kFramesInFlight = 2;

}  // namespace

CopiedSurface::CopiedSurface(const Config& surface_config, const Attributes& attributes,
                             WindowSystem& windows, NativeId window)
    : WindowSurface(surface_config, attributes, window), window_(windows.open_window(window)) {
    create_for_window();
    shows_in_background_ = window_->allow_background([this] { stop_presenting(); });
}

std::shared_ptr<Presenter> CopiedSurface::presenter() {
    const std::lock_guard lock(presenter_mutex_);
    if (!presenter_ && !has_stopped_)
        presenter_ = std::make_shared<Presenter>(*home().connection, handle(), *window_);
    return has_stopped_ ? nullptr : presenter_;
}

bool CopiedSurface::request_frame(Context& context, const std::function<void()>& send) {
    const std::shared_ptr<Presenter> shower = presenter();
    if (!shower) return false;
    if (shows_in_background_ && window_->is_ever_locked()) shows_in_background_ = false;
    window_->expect_frame(extent());
    if (!shows_in_background_ && window_->is_ever_locked()) window_->finish();
    send();
    shower->expect_frame();
    context.pace();
    shower->wait_for_backlog(shows_in_background_ ? kFramesInFlight : 0);
    if (!shows_in_background_) window_->finish();
    has_unseen_frames_ = shows_in_background_;
    return true;
}

/// An X window can be exposed at any time, so all of it is always sent.
void CopiedSurface::present(Context& context, const Rect& /*damage*/) {
    require(request_frame(context, [&] { message::Swap(*context.stream, handle(), true); }),
            kBadNative);
}

void CopiedSurface::present_front(Context& context) {
    request_frame(context, [&] { message::ShowFront(*context.stream, handle()); });
}

std::vector<std::uint32_t> CopiedSurface::fetch_last_frame() {
    wait_for_frames();
    return window_->fetch(extent());
}

void CopiedSurface::wait_for_frames() {
    if (!std::exchange(has_unseen_frames_, false)) return;
    if (const std::shared_ptr<Presenter> shower = presenter()) shower->wait_for_backlog(0);
    window_->finish();
}

void CopiedSurface::finished() {
    const Uncancellable uncancellable;
    if (const Turn turn(*this); turn) wait_for_frames();
}

void CopiedSurface::forget_host() {
    const std::lock_guard lock(presenter_mutex_);
    presenter_.reset();
    has_unseen_frames_ = false;
}

void CopiedSurface::stop_presenting() {
    const std::lock_guard lock(presenter_mutex_);
    has_stopped_ = true;
    if (presenter_) presenter_->finish_and_stop();
    presenter_.reset();
}

void CopiedSurface::let_go() {
    stop_presenting();
    window_.reset();
}

}  // namespace goldpipe::guest::egl
