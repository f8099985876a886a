// The size of a window or a picture, in pixels.
#pragma once

namespace goldpipe::demo {

struct Size {
    int width = 0;
    int height = 0;
};

}  // namespace goldpipe::demo
