#include "host_decoder/buffers/yuv.h"

#include <cmath>

#include "host_decoder/egl/own_program.h"

namespace goldpipe::host {
namespace {

/// One triangle that covers the viewport.
constexpr const char* kVertexShader = R"(#version 300 es
    void main() {
        gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1);
    })";

constexpr const char* kFragmentShader = R"(#version 300 es
    precision highp float;
    precision highp int;
    uniform highp sampler2D planes[3];  // Those that hold Y, Cb and Cr.
    uniform ivec4 places;  // Where the textures begin, and the channels of Cb and Cr.
    uniform vec3 zero;
    uniform mat3 matrix;
    out vec4 colour;
    void main() {
        ivec2 at = ivec2(gl_FragCoord.xy) - places.xy;
        vec2 cb = texelFetch(planes[1], at >> 1, 0).rg;
        vec2 cr = texelFetch(planes[2], at >> 1, 0).rg;
        vec3 samples = vec3(texelFetch(planes[0], at, 0).r, places.z == 0 ? cb.r : cb.g,
                            places.w == 0 ? cr.r : cr.g);
        colour = vec4(floor(matrix * (round(samples * 255.0) - zero) + 0.5) / 255.0, 1);
    })";

/// Each standard is defined by how much red and blue weigh in its luma.
std::pair<double, double> luma_weights(wire::YuvEncoding::Matrix matrix) {
    switch (matrix) {
    case wire::YuvEncoding::Matrix::kBt709: return {0.2126, 0.0722};
    case wire::YuvEncoding::Matrix::kBt2020: return {0.2627, 0.0593};
    default: return {0.299, 0.114};
    }
}

/// With 14 bits of fraction, the shader's sums are exact, and so the same on every GPU.
GLfloat rounded(double weight) {
    return std::ldexp(std::round(std::ldexp(weight, 14)), -14);
}

/// By columns: what Y, Cb and Cr each add to red, green and blue.
std::array<std::array<GLfloat, 3>, 3> matrix_of(wire::YuvEncoding encoding) {
    const auto [red, blue] = luma_weights(encoding.matrix);
    const double green = 1 - red - blue;
    const bool is_full = encoding.is_full_range != 0;
    const GLfloat luma = rounded(is_full ? 1 : 255.0 / 219);
    const double chroma = 2 * (is_full ? 1 : 255.0 / 224);
    return {{{luma, luma, luma},
             {0, rounded(-chroma * (1 - blue) * blue / green), rounded(chroma * (1 - blue))},
             {rounded(chroma * (1 - red)), rounded(-chroma * (1 - red) * red / green), 0}}};
}

/// The plane that has the sample at `offset`, and its channel there.
std::pair<GLint, GLint> place_of(const BufferLayout& layout, std::size_t offset) {
    const GLint plane = layout.planes().size() == 3 && offset >= layout.planes()[2].offset ? 2 : 1;
    return {plane, offset - layout.planes()[plane].offset};
}

/// Into the bound texture.
void upload_plane(const Driver& gl, const BufferLayout::Plane& plane, const std::byte* samples,
                  const Rect& area) {
    const auto [offset, row_size, sample_size, shrink] = plane;
    const bool is_pair = sample_size == 2;
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    gl.PixelStorei(GL_UNPACK_ALIGNMENT, 1);
    gl.PixelStorei(GL_UNPACK_ROW_LENGTH, row_size / sample_size);
    gl.TexImage2D(
        GL_TEXTURE_2D, 0, is_pair ? GL_RG8 : GL_R8, (area.width() + shrink) >> shrink,
        (area.height() + shrink) >> shrink, 0, is_pair ? GL_RG : GL_RED, GL_UNSIGNED_BYTE,
        samples + offset + (area.top >> shrink) * row_size + (area.left >> shrink) * sample_size);
    gl.PixelStorei(GL_UNPACK_ROW_LENGTH, 0);
}

}  // namespace

void YuvConverter::convert(Job& job, const BufferLayout& layout, const std::byte* samples,
                           wire::YuvEncoding encoding, Picture& target, const Rect& area) {
    const Driver& gl = job.gl;
    if (program_ == 0) {
        program_ = link_own_program(gl, {kVertexShader}, {kFragmentShader});
        planes_ = gl.GetUniformLocation(program_, "planes");
        places_ = gl.GetUniformLocation(program_, "places");
        zero_ = gl.GetUniformLocation(program_, "zero");
        matrix_ = gl.GetUniformLocation(program_, "matrix");
    }
    // A chroma sample reaches past the edge of an odd rectangle.
    const Rect even =
        Rect{area.left & ~1, area.top & ~1, (area.right + 1) & ~1, (area.bottom + 1) & ~1} &
        Rect::of(target.extent);
    const BoundPicture bound(job, target, BoundPicture::Role::kDrawnInto);

    std::array<GLuint, 3> textures{};
    gl.GenTextures(textures.size(), textures.data());
    // Backwards, so that the first unit is left active.
    for (int unit = std::ssize(layout.planes()) - 1; unit >= 0; --unit) {
        gl.ActiveTexture(GL_TEXTURE0 + unit);
        gl.BindTexture(GL_TEXTURE_2D, textures[unit]);
        upload_plane(gl, layout.planes()[unit], samples, even);
    }

    const auto [cb_plane, cb_channel] = place_of(layout, layout.chroma().cb);
    const auto [cr_plane, cr_channel] = place_of(layout, layout.chroma().cr);
    gl.UseProgram(program_);
    gl.Uniform1iv(planes_, 3, std::array{0, cb_plane, cr_plane}.data());
    gl.Uniform4i(places_, even.left, even.top, cb_channel, cr_channel);
    gl.Uniform3f(zero_, encoding.is_full_range != 0 ? 0 : 16, 128, 128);
    gl.UniformMatrix3fv(matrix_, 1, GL_FALSE, matrix_of(encoding).front().data());
    gl.Viewport(even.left, even.top, even.width(), even.height());
    gl.Disable(GL_BLEND);
    gl.DrawArrays(GL_TRIANGLES, 0, 3);
    gl.DeleteTextures(textures.size(), textures.data());
}

}  // namespace goldpipe::host
