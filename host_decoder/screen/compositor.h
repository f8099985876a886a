// Draws layers, with the host's GPU.
#pragma once

#include "host_decoder/buffers/colour_buffer.h"
#include "host_decoder/screen/damage_log.h"

namespace goldpipe::host {

struct Layer {
    wire::Layer placement;
    std::shared_ptr<ColourBuffer> buffer;  ///< Null for a solid colour.
};

/// What a guest has said of a composition.
struct Changes {
    Damage damage;
    bool lends = false;  ///< The top layer's buffer, until the next composition.
};

/// Whether the layer's buffer is, as it stands, all that a screen of this size would show.
bool is_whole_picture(const Layer& layer, Extent screen);

/// Its programs belong to the context in which it first draws, and go with that.
class Compositor {
public:
    /// From the bottom up, over black, into the draw framebuffer, whose top row is at y = 0.
    /// Nothing outside the `damage` is touched.
    void draw(Job& job, Extent screen, std::span<const Layer> layers, const Damage& damage = {});

private:
    struct Program {
        GLuint name = 0;
        GLint bounds = -1;
        GLint scale = -1;
        GLint offset = -1;
    };

    static const Program& use(const Driver& gl, Program& program, const char* fragment_shader);
    void draw_part(Job& job, Extent screen, std::span<const Layer> layers, const Rect& part);
    void draw_picture(Job& job, const Layer& layer, const Rect& visible);
    void draw_colour(const Driver& gl, const wire::Layer& layer);

    Program copy_;
    Program shade_;
    Program fill_;
};

}  // namespace goldpipe::host
