// Draws layers, with the host's GPU.
#pragma once

#include "host_decoder/buffers/colour_buffer.h"

namespace goldpipe::host {

struct Layer {
    wire::Layer placement;
    std::shared_ptr<ColourBuffer> buffer;  ///< Null for a solid colour.
};

/// Its programs belong to the context in which it first draws, and go with that.
class Compositor {
public:
    /// From the bottom up, over black, into the draw framebuffer, whose top row is at y = 0.
    void draw(Job& job, Extent screen, std::span<const Layer> layers);

private:
    struct Program {
        GLuint name = 0;
        GLint bounds = -1;
        GLint scale = -1;
        GLint offset = -1;
    };

    static const Program& use(const Driver& gl, Program& program, const char* fragment_shader);
    void draw_picture(Job& job, const Layer& layer, const Rect& visible);
    void draw_colour(const Driver& gl, const wire::Layer& layer);

    Program copy_;
    Program shade_;
    Program fill_;
};

}  // namespace goldpipe::host
