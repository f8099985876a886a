// A window whose frames come back from the host as pixels.
#pragma once

#include "guest_encoder/egl/presenter.h"
#include "guest_encoder/egl/window_surface.h"

namespace goldpipe::guest::egl {

class CopiedSurface : public WindowSurface {
public:
    CopiedSurface(const Config& surface_config, const Attributes& attributes, WindowSystem& windows,
                  NativeId window);
    ~CopiedSurface() override { CopiedSurface::let_go(); }

    void finished() override;

protected:
    std::optional<wire::Extent> measure() override { return window_->extent(); }
    void present(Context& context, const Rect& damage) override;
    void present_front(Context& context) override;
    std::vector<std::uint32_t> fetch_last_frame() override;
    void forget_host() override;
    void let_go() override;

    void wait_for_frames();
    [[nodiscard]] NativeDrawable& drawable() const { return *window_; }

private:
    /// Calls `send`, which has the host send a frame. False if the window system has been closed.
    bool request_frame(Context& context, const std::function<void()>& send);
    /// Shows the frames that are on their way, and no more. From any thread.
    void stop_presenting();
    [[nodiscard]] std::shared_ptr<Presenter> presenter();

    std::unique_ptr<NativeDrawable> window_;  ///< Null after let_go().
    std::mutex presenter_mutex_;              ///< Guards the next two.
    std::shared_ptr<Presenter> presenter_;
    bool has_stopped_ = false;
    bool shows_in_background_ = false;
    bool has_unseen_frames_ = false;
};

}  // namespace goldpipe::guest::egl
