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
    ~BufferSurface() override { let_go(); }

    void set_swap_interval(EGLint interval) override;
    void set_presentation_time(std::int64_t nanoseconds) override {
        presentation_time_ = nanoseconds;
    }

private:
    /// Only a buffer can say what size the next frame has, so one is always dequeued. That is
    /// also where a swap waits for the window to catch up.
    struct Next {
        goldpipe::android::GraphicBuffer buffer;
        Fence fence;
        int age;
        Extent window_size;  ///< As it was then.
    };

    std::optional<wire::Extent> measure() override;
    void present(Context& context, const Rect& damage) override;
    void forget_host() override { cancel(); }
    void let_go() override;
    void interrupt() override;

    [[nodiscard]] int query_window(int what) const;
    void cancel();
    void disconnect(ANativeWindow& window);
    [[nodiscard]] Extent next_size() const;

    std::shared_ptr<ANativeWindow> window_;
    const std::weak_ptr<ANativeWindow> interruptible_ = window_;
    std::atomic<bool> has_connected_ = false;
    std::atomic<std::int64_t> presentation_time_ = NATIVE_WINDOW_TIMESTAMP_AUTO;
    bool is_partial_ = false;  ///< The program has given damage, so buffers' ages are of use.
    std::optional<Next> next_;
    goldpipe::android::DamageHistory history_;
};

}  // namespace goldpipe::guest::android
