// Puts a screen's frame into its window.
#pragma once

#include <memory>

#include "host_decoder/gl/driver.h"
#include "transport/api/geometry.h"

struct SDL_Window;

namespace goldpipe::host {

class Screen;

class Painter {
public:
    virtual ~Painter() = default;
    virtual void paint() = 0;
};

/// Where the host's EGL display can draw into the window, frames never leave the GPU. Otherwise
/// they are copied into the window's shared memory, which is all that a CPU driver would do.
std::unique_ptr<Painter> make_painter(Screen& screen, SDL_Window& window);

/// The largest place for `picture` in the middle of `room`, keeping its shape.
Rect letterbox(Extent picture, Extent room);

}  // namespace goldpipe::host
