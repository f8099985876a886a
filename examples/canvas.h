// What every demo needs: an EGL context on Android's platform, a clock, and a way to fail.
#pragma once

#include <EGL/egl.h>
#include <goldpipe/composer.h>

#include <chrono>
#include <functional>

#include "examples/size.h"

namespace goldpipe::demo {

/// One context, for any number of windows. They must outlive it.
class Canvas {
public:
    Canvas(int version, std::vector<EGLint> wanted);
    Canvas(const Canvas&) = delete;
    Canvas& operator=(const Canvas&) = delete;
    ~Canvas();

    /// Leaves it current.
    EGLSurface add(ANativeWindow* window);
    void use(EGLSurface surface) const;
    /// Whether the current surface still holds its last frame.
    [[nodiscard]] bool is_kept() const;
    /// `damage` is x, y, width and height, from the bottom left. With none, all of it is new.
    void present(std::vector<EGLint> damage = {}) const;

private:
    EGLDisplay display_;
    EGLConfig config_ = nullptr;
    EGLContext context_ = EGL_NO_CONTEXT;
};

/// Calls `draw(seconds)` for ever. With no window it does so once, and then for as long as
/// GOLDPIPE_DEMO_SECONDS says. The swaps set the pace.
void animate(composer::Client& client, const std::function<void(float)>& draw);

/// For main().
int run(const std::function<void()>& demo);

}  // namespace goldpipe::demo
