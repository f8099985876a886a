// A surface on an ANativeWindow. At each swap the host copies the picture into the window's next
// buffer, which is queued at once with a fence.
#pragma once

#include "gralloc_goldfish/window/damage_history.h"
#include "gralloc_goldfish/window/graphic_buffer.h"
#include "guest_encoder/egl/window_surface.h"
#include "transport/guest/fence.h"

namespace goldpipe::guest::android {

class BufferSurface final : public egl::WindowSurface {
public:
    BufferSurface(const egl::Config& surface_config, const egl::Attributes& attributes,
                  std::shared_ptr<ANativeWindow> window, egl::NativeId id);
    ~BufferSurface() override { disconnect(); }

    void set_swap_interval(EGLint interval) override;
    void set_presentation_time(std::int64_t nanoseconds) override;

private:
    /// Only a buffer can say what size the next frame has, so one is always dequeued.
    struct Next {
        goldpipe::android::GraphicBuffer buffer;
        Fence fence;
        int age;
        Extent window_size;  ///< As it was then.
    };

    std::optional<wire::Extent> measure() override;
    void present(Context& context, const Rect& damage) override;
    void forget_host() override { cancel(); }
    void let_go() override { disconnect(); }

    [[nodiscard]] int query_window(int what) const;
    void cancel();
    void disconnect();

    std::shared_ptr<ANativeWindow> window_;
    bool has_connected_ = false;
    bool has_presentation_time_ = false;
    bool is_partial_ = false;  ///< The program has given damage, so buffers' ages are of use.
    std::optional<Next> next_;
    goldpipe::android::DamageHistory history_;
};

}  // namespace goldpipe::guest::android
