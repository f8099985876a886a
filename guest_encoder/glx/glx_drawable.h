// A GLX window, pixmap or pbuffer, or an X window that a program uses as it is.
#pragma once

#include <chrono>

#include "guest_encoder/glx/glx_screen.h"

namespace goldpipe::guest::glx {

/// Any thread may call anything.
class GlxDrawable {
public:
    /// `its_kind` is a bit of GLX_DRAWABLE_TYPE. A bare X window has no config until it is bound.
    GlxDrawable(std::shared_ptr<GlxScreen> its_screen, int its_kind, XID its_native,
                const FbConfig* config, egl::Attributes attributes);

    /// One that this thread may bind. GLX lets a drawable be current on several threads, and EGL
    /// does not, so each further thread draws into a surface of its own.
    std::shared_ptr<egl::Surface> surface(const FbConfig* contexts_config);
    [[nodiscard]] bool is_current_anywhere() const;
    /// The thread's draw surface, if that is one of this drawable's.
    [[nodiscard]] std::shared_ptr<egl::Surface> current_surface() const;
    /// Its display is closing.
    void let_go();

    void swap_buffers();
    /// Gives the current context's texture the pixmap's picture.
    void bind_to_texture(Context& context);
    /// glXQueryDrawable. Empty if it has no such attribute.
    std::optional<unsigned> query(int name);
    void set_swap_interval(int interval);
    [[nodiscard]] int swap_interval() const { return swap_interval_; }

    const std::shared_ptr<GlxScreen> screen;
    const int kind;
    const XID native;
    std::atomic<unsigned long> event_mask = 0;

private:
    [[nodiscard]] std::shared_ptr<egl::Surface> make_surface(const FbConfig& config) const;
    [[nodiscard]] const FbConfig& config_of_window() const;
    [[nodiscard]] wire::Extent extent();
    [[nodiscard]] int texture_target() const;
    void wait_for_interval(egl::Surface& swapped);

    const egl::Attributes attributes_;
    std::atomic<int> swap_interval_;

    mutable std::mutex mutex_;  ///< Guards all that follows.
    const FbConfig* config_;
    std::vector<std::shared_ptr<egl::Surface>> surfaces_;
    std::chrono::steady_clock::time_point last_swap_;
};

}  // namespace goldpipe::guest::glx
