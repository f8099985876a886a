// Turns 4:2:0 samples into colours, on the GPU.
#pragma once

#include "host_decoder/egl/picture.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

/// Its program belongs to the context in which it first draws, and goes with that.
class YuvConverter {
public:
    /// Draws at least `area` of `target`. Each chroma sample colours all four of its pixels.
    void convert(Job& job, const BufferLayout& layout, const std::byte* samples,
                 wire::YuvEncoding encoding, Picture& target, const Rect& area);

private:
    GLuint program_ = 0;
    GLint planes_ = -1;
    GLint places_ = -1;
    GLint zero_ = -1;
    GLint matrix_ = -1;
};

}  // namespace goldpipe::host
