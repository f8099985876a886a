// A window whose frames come back from the host as pixels.
#pragma once

#include "guest_encoder/egl/presenter.h"
#include "guest_encoder/egl/window_surface.h"

namespace goldpipe::guest::egl {

class CopiedSurface final : public WindowSurface {
public:
    CopiedSurface(const Config& surface_config, const Attributes& attributes, WindowSystem& windows,
                  NativeId window);

    void finish() override;

private:
    std::optional<wire::Extent> measure() override;
    void present(Context& context, const Rect& damage) override;
    void forget_host() override { presenter_.reset(); }
    void let_go() override;

    const std::unique_ptr<NativeDrawable> window_;
    std::unique_ptr<Presenter> presenter_;
    std::optional<wire::Extent> size_at_swap_;
};

}  // namespace goldpipe::guest::egl
