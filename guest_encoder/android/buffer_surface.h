// A surface on an ANativeWindow.
#pragma once

#include "guest_encoder/android/window_buffers.h"

namespace goldpipe::guest::android {

class BufferSurface final : public egl::WindowSurface {
public:
    BufferSurface(const egl::Config& surface_config, const egl::Attributes& attributes,
                  std::shared_ptr<ANativeWindow> window, egl::NativeId id)
        : WindowSurface(surface_config, attributes, id),
          buffers_(std::move(window), config.pixel_format()) {
        create_for_window();
    }

    void set_swap_interval(EGLint interval) override {
        if (const Turn turn(*this); turn) buffers_.set_swap_interval(interval);
    }
    void set_presentation_time(std::int64_t nanoseconds) override {
        buffers_.set_presentation_time(nanoseconds);
    }

private:
    std::optional<wire::Extent> measure() override { return buffers_.measure(); }
    void present(Context& context, const Rect& damage) override {
        buffers_.present(context, handle(), damage);
    }
    void forget_host() override { buffers_.cancel(); }
    void let_go() override { buffers_.let_go(); }
    void interrupt() override { buffers_.interrupt(); }

    WindowBuffers buffers_;
};

}  // namespace goldpipe::guest::android
