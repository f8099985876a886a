// The guest's cursor, as the host's window system draws it.
#pragma once

#include <memory>

#include "host_decoder/screen/desktop.h"

struct SDL_Cursor;

namespace goldpipe::host {

class WindowCursor {
public:
    WindowCursor();

    /// `magnification` is from the display's pixels to SDL's coordinates.
    void update(std::optional<Desktop::Cursor> next, double magnification);

private:
    Desktop::Cursor cursor_;
    double magnification_ = 1;
    std::unique_ptr<SDL_Cursor, void (*)(SDL_Cursor*)> shown_;
};

}  // namespace goldpipe::host
