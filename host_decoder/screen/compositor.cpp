#include "host_decoder/screen/compositor.h"

#include <cmath>

#include "host_decoder/egl/own_program.h"

namespace goldpipe::host {
namespace {

using Vector = std::array<GLfloat, 4>;

constexpr const char* kVertexShader = R"(#version 300 es
    layout(location = 0) in vec2 corner;
    layout(location = 1) in vec2 source;
    out vec2 at;
    void main() {
        at = source;
        gl_Position = vec4(corner, 0, 1);
    })";

constexpr const char* kFragmentPreamble = R"(#version 300 es
    precision highp float;
    uniform highp sampler2D picture;
    uniform vec4 bounds, scale, offset;
    in vec2 at;
    out vec4 colour;
    )";
constexpr const char* kCopy = "void main() { colour = texture(picture, at); }";
// The bounds keep the filter from reaching past the crop.
constexpr const char* kShade = R"(void main() {
        colour = texture(picture, clamp(at, bounds.xy, bounds.zw)) * scale + offset;
    })";
constexpr const char* kFill = "void main() { colour = offset; }";

constexpr std::array<GLfloat, 8> kCorners{-1, -1, 1, -1, -1, 1, 1, 1};

bool is_opaque(const wire::Layer& layer) {
    return layer.blend == wire::Blend::kNone && layer.alpha == 1;
}

/// Whether each pixel of the source lands on exactly one of the screen's.
bool is_pixel_for_pixel(const wire::Layer& layer) {
    const auto [left, top, right, bottom] = layer.source;
    const Extent size =
        turned({layer.destination.width(), layer.destination.height()}, layer.transform);
    return left == std::floor(left) && top == std::floor(top) && right - left == size.width &&
           bottom - top == size.height;
}

/// A rasteriser may round a scaled layer by where in a tile it starts, so it is given whole tiles.
/// The pixels are then those of a frame that is drawn in full, as a replay's is.
Rect whole_tiles(const Rect& rect) {
    constexpr int kTileMask = 63;
    return {rect.left & ~kTileMask, rect.top & ~kTileMask, (rect.right + kTileMask) & ~kTileMask,
            (rect.bottom + kTileMask) & ~kTileMask};
}

/// What to multiply a pixel by and then add to it, for its layer's alpha.
std::pair<Vector, Vector> shading_of(const wire::Layer& layer) {
    const GLfloat alpha = layer.alpha;
    switch (layer.blend) {
    case wire::Blend::kNone: return {{alpha, alpha, alpha, 0}, {0, 0, 0, alpha}};
    case wire::Blend::kCoverage: return {{1, 1, 1, alpha}, {}};
    default: return {{alpha, alpha, alpha, alpha}, {}};
    }
}

/// The texture coordinates at the corners of the layer's `visible` part.
std::array<GLfloat, 8> source_corners(const wire::Layer& layer, const Rect& visible, Extent size) {
    const Rect& whole = layer.destination;
    const Crop& crop = layer.source;
    std::array<GLfloat, 8> corners{};
    for (int i = 0; i < 4; ++i) {
        const double x = (i % 2 == 0 ? visible.left : visible.right) - whole.left;
        const double y = (i < 2 ? visible.top : visible.bottom) - whole.top;
        const Point from = origin_of({x / whole.width(), y / whole.height()}, layer.transform);
        corners[2 * i] = std::lerp<double>(crop.left, crop.right, from.x) / size.width;
        corners[2 * i + 1] = std::lerp<double>(crop.top, crop.bottom, from.y) / size.height;
    }
    return corners;
}

/// The centres of the outermost pixels that the crop touches.
Vector filter_bounds(const Crop& crop, Extent size) {
    return {
        (std::floor(crop.left) + 0.5f) / size.width, (std::floor(crop.top) + 0.5f) / size.height,
        (std::ceil(crop.right) - 0.5f) / size.width, (std::ceil(crop.bottom) - 0.5f) / size.height};
}

}  // namespace

bool is_whole_picture(const Layer& layer, Extent screen) {
    constexpr std::array kPlainFormats{PixelFormat::kRgba8888, PixelFormat::kRgbx8888,
                                       PixelFormat::kBgra8888};
    const wire::Layer& placement = layer.placement;
    return layer.buffer && layer.buffer->shape.extent == screen &&
           std::ranges::count(kPlainFormats, layer.buffer->shape.format) != 0 &&
           is_opaque(placement) && placement.transform == Transform::kNone &&
           placement.destination == Rect::of(screen) && is_pixel_for_pixel(placement);
}

const Compositor::Program& Compositor::use(const Driver& gl, Program& program,
                                           const char* fragment_shader) {
    if (program.name == 0) {
        const GLuint name =
            link_own_program(gl, {kVertexShader}, {kFragmentPreamble, fragment_shader});
        program = {name, gl.GetUniformLocation(name, "bounds"),
                   gl.GetUniformLocation(name, "scale"), gl.GetUniformLocation(name, "offset")};
    }
    gl.UseProgram(program.name);
    return program;
}

void Compositor::draw(Job& job, Extent screen, std::span<const Layer> layers,
                      const Damage& damage) {
    if (!damage) return draw_part(job, screen, layers, Rect::of(screen));
    job.gl.Enable(GL_SCISSOR_TEST);
    for (const Rect& rect : *damage) {
        const Rect part = whole_tiles(rect & Rect::of(screen)) & Rect::of(screen);
        if (part.is_empty()) continue;
        job.gl.Scissor(part.left, part.top, part.width(), part.height());
        draw_part(job, screen, layers, part);
    }
    job.gl.Disable(GL_SCISSOR_TEST);
}

void Compositor::draw_part(Job& job, Extent screen, std::span<const Layer> layers,
                           const Rect& part) {
    const Driver& gl = job.gl;
    const auto hides_all = [&](const Layer& layer) {
        return is_opaque(layer.placement) && layer.placement.destination.contains(part);
    };
    const auto cover = std::find_if(layers.rbegin(), layers.rend(), hides_all);
    if (cover != layers.rend()) {
        layers = layers.last(cover - layers.rbegin() + 1);
    } else {
        gl.ClearBufferfv(GL_COLOR, 0, Vector{0, 0, 0, 1}.data());
    }

    gl.EnableVertexAttribArray(0);
    gl.VertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, kCorners.data());
    for (const Layer& layer : layers) {
        const wire::Layer& placement = layer.placement;
        const Rect visible = placement.destination & Rect::of(screen);
        if ((visible & part).is_empty() || placement.alpha == 0) continue;
        gl.Viewport(visible.left, visible.top, visible.width(), visible.height());
        (is_opaque(placement) ? gl.Disable : gl.Enable)(GL_BLEND);
        gl.BlendFunc(placement.blend == wire::Blend::kCoverage ? GL_SRC_ALPHA : GL_ONE,
                     GL_ONE_MINUS_SRC_ALPHA);
        layer.buffer ? draw_picture(job, layer, visible) : draw_colour(gl, placement);
    }
}

void Compositor::draw_picture(Job& job, const Layer& layer, const Rect& visible) {
    const Driver& gl = job.gl;
    const wire::Layer& placement = layer.placement;
    const Extent size = layer.buffer->shape.extent;
    const bool is_exact = is_pixel_for_pixel(placement);
    const auto [left, top, right, bottom] = placement.source;
    const bool is_whole = left == 0 && top == 0 && right == size.width && bottom == size.height;
    if ((is_exact || is_whole) && placement.alpha == 1) {
        use(gl, copy_, kCopy);
    } else {
        const Program& program = use(gl, shade_, kShade);
        const auto [scale, offset] = shading_of(placement);
        gl.Uniform4fv(program.bounds, 1, filter_bounds(placement.source, size).data());
        gl.Uniform4fv(program.scale, 1, scale.data());
        gl.Uniform4fv(program.offset, 1, offset.data());
    }

    const BoundPicture bound(job, *layer.buffer->picture(), BoundPicture::Role::kSampled);
    for (const GLenum name : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER}) {
        gl.TexParameteri(GL_TEXTURE_2D, name, is_exact ? GL_NEAREST : GL_LINEAR);
    }
    for (const GLenum name : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T}) {
        gl.TexParameteri(GL_TEXTURE_2D, name, GL_CLAMP_TO_EDGE);
    }
    const std::array<GLfloat, 8> corners = source_corners(placement, visible, size);
    gl.EnableVertexAttribArray(1);
    gl.VertexAttribPointer(1, 2, GL_FLOAT, GL_FALSE, 0, corners.data());
    gl.DrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    gl.DisableVertexAttribArray(1);
}

void Compositor::draw_colour(const Driver& gl, const wire::Layer& layer) {
    auto [scale, colour] = shading_of(layer);
    for (std::size_t i = 0; i < colour.size(); ++i) colour[i] += scale[i] * layer.colour[i] / 255;
    gl.Uniform4fv(use(gl, fill_, kFill).offset, 1, colour.data());
    gl.DrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

}  // namespace goldpipe::host
