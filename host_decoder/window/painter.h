// Puts a screen's frames into a window. All of it runs on the window's thread, which alone waits
// for the GPU or for the desktop.
#pragma once

#include <memory>

#include "host_decoder/screen/screen.h"

struct SDL_Window;

namespace goldpipe::host {

class Painter {
public:
    virtual ~Painter() = default;
    /// The window still shows the last frame unless it `is_stale`. Throws std::runtime_error or
    /// EglError.
    virtual void paint(bool is_stale) = 0;
};

/// Frames never leave the GPU. The window needs SDL_WINDOW_OPENGL. Throws as paint() does.
std::unique_ptr<Painter> make_direct_painter(Screen& screen, SDL_Window& window);
/// Frames are read back and given to SDL, which is all that a CPU rasteriser would do anyway.
std::unique_ptr<Painter> make_copying_painter(Screen& screen, SDL_Window& window);

/// The largest place for `picture` in the middle of `room`, keeping its shape.
Rect letterbox(Extent picture, Extent room);
/// Draws `frame`, which may be null, in that place of `target`, and black around it.
void draw_letterboxed(Job& job, Picture* frame, Picture& target);

}  // namespace goldpipe::host
