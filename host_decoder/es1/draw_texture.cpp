// OES_draw_texture, and the textures' parameters.
//
// A texture's crop rectangle is kept as its border colour, which ES 1.1 does not have. So it is
// shared and deleted along with the texture.
#include <algorithm>
#include <cmath>

#include "host_decoder/es1/stand_in.h"

namespace goldpipe::host::es1 {
namespace {

using Crop = std::array<GLint, 4>;

template <auto Call, typename Value>
void set_parameter(GLenum target, GLenum name, Value value) {
    const bool is_desktops_wrap = (name == GL_TEXTURE_WRAP_S || name == GL_TEXTURE_WRAP_T) &&
                                  value != GL_REPEAT && value != GL_CLAMP_TO_EDGE &&
                                  value != GL_MIRRORED_REPEAT;
    (desktop().*Call)(only_es(target), is_desktops_wrap ? GL_NONE : only_es(name), value);
}

template <auto Call, typename Value>
void set_parameters(GLenum target, GLenum name, const Value* values) {
    if (name != GL_TEXTURE_CROP_RECT_OES) return set_parameter<Call>(target, name, *values);
    Crop crop{};
    for (std::size_t i = 0; i < crop.size(); ++i)
        crop[i] = std::fmin(std::fmax(values[i], -0x1p30), 0x1p30);
    desktop().TexParameterIiv(only_es(target), GL_TEXTURE_BORDER_COLOR, crop.data());
}

Crop crop_of(GLenum target) {
    Crop crop{};
    desktop().GetTexParameterIiv(target, GL_TEXTURE_BORDER_COLOR, crop.data());
    return crop;
}

template <auto Call, typename Value>
void get_parameters(GLenum target, GLenum name, Value* values) {
    if (name != GL_TEXTURE_CROP_RECT_OES)
        return (desktop().*Call)(only_es(target), only_es(name), values);
    std::ranges::copy(crop_of(only_es(target)), values);
}

/// Puts identity matrices in place, and the program's back. The stacks may be full.
class Untransformed {
public:
    Untransformed() = default;
    Untransformed(const Untransformed&) = delete;
    Untransformed& operator=(const Untransformed&) = delete;
    ~Untransformed() {
        for (const auto& [mode, unit, matrix] : saved_) {
            select(mode, unit);
            desktop().LoadMatrixf(matrix.data());
        }
    }

    void clear(GLenum mode, GLenum query, GLenum unit = GL_TEXTURE0) {
        select(mode, unit);
        desktop().GetFloatv(query, saved_.emplace_back(Saved{mode, unit}).matrix.data());
        desktop().LoadIdentity();
    }

private:
    struct Saved {
        GLenum mode;
        GLenum unit;
        std::array<GLfloat, 16> matrix;
    };

    static void select(GLenum mode, GLenum unit) {
        desktop().ActiveTexture(unit);
        desktop().MatrixMode(mode);
    }

    std::vector<Saved> saved_;
};

/// The texture coordinates of the active unit's crop rectangle: left, bottom, right and top.
std::array<GLfloat, 4> cropped_coordinates() {
    GLfloat width = 0;
    GLfloat height = 0;
    desktop().GetTexLevelParameterfv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    desktop().GetTexLevelParameterfv(GL_TEXTURE_2D, 0, GL_TEXTURE_HEIGHT, &height);
    if (width == 0 || height == 0) return {};
    const auto [u, v, crop_width, crop_height] = crop_of(GL_TEXTURE_2D);
    return {u / width, v / height, u / width + crop_width / width,
            v / height + crop_height / height};
}

void draw_rectangle(GLfloat x, GLfloat y, GLfloat z, GLfloat width, GLfloat height) {
    const Driver& gl = desktop();
    Untransformed matrices;
    matrices.clear(GL_MODELVIEW, GL_MODELVIEW_MATRIX);
    matrices.clear(GL_PROJECTION, GL_PROJECTION_MATRIX);
    // The rectangle is in window coordinates, and the viewport does not clip it.
    std::array<GLint, 2> side{};
    gl.GetIntegerv(GL_MAX_VIEWPORT_DIMS, side.data());
    side = {std::min(side[0], wire::kLargestSurfaceSide),
            std::min(side[1], wire::kLargestSurfaceSide)};
    gl.Viewport(0, 0, side[0], side[1]);
    gl.Ortho(0, side[0], 0, side[1], 0, -1);

    std::vector<std::pair<GLenum, std::array<GLfloat, 4>>> units;
    const GLenum end = GL_TEXTURE0 + integer(GL_MAX_TEXTURE_UNITS);
    for (GLenum unit = GL_TEXTURE0; unit < end; ++unit) {
        gl.ActiveTexture(unit);
        if (gl.IsEnabled(GL_TEXTURE_2D) == GL_FALSE) continue;
        units.emplace_back(unit, cropped_coordinates());
        matrices.clear(GL_TEXTURE, GL_TEXTURE_MATRIX, unit);
    }
    gl.Begin(GL_TRIANGLE_STRIP);
    for (int corner = 0; corner < 4; ++corner) {
        const int right = corner % 2;
        const int top = corner / 2;
        for (const auto& [unit, edges] : units)
            gl.MultiTexCoord2f(unit, edges[2 * right], edges[1 + 2 * top]);
        gl.Vertex3f(x + right * width, y + top * height, std::clamp(z, 0.0f, 1.0f));
    }
    gl.End();
}

void draw_texture(GLfloat x, GLfloat y, GLfloat z, GLfloat width, GLfloat height) {
    if (!(width > 0 && height > 0)) return raise(GL_INVALID_VALUE);
    const Driver& gl = desktop();
    const GLenum active = integer(GL_ACTIVE_TEXTURE);
    gl.PushAttrib(GL_CURRENT_BIT | GL_ENABLE_BIT | GL_TRANSFORM_BIT | GL_VIEWPORT_BIT);
    for (const GLenum name : {GL_CULL_FACE, GL_LIGHTING, GL_POLYGON_OFFSET_FILL}) gl.Disable(name);
    for (GLint plane = integer(GL_MAX_CLIP_PLANES); plane > 0; --plane)
        gl.Disable(GL_CLIP_PLANE0 + plane - 1);
    draw_rectangle(x, y, z, width, height);
    gl.ActiveTexture(active);
    gl.PopAttrib();
}

template <typename Value>
void draw_from_values(Value x, Value y, Value z, Value width, Value height) {
    draw_texture(x, y, z, width, height);
}

template <typename Value>
void draw_from_array(const Value* values) {
    draw_texture(values[0], values[1], values[2], values[3], values[4]);
}

}  // namespace

void add_draw_texture(Driver& es) {
    es.TexParameterf = set_parameter<&Driver::TexParameterf>;
    es.TexParameteri = set_parameter<&Driver::TexParameteri>;
    es.TexParameterfv = set_parameters<&Driver::TexParameterf>;
    es.TexParameteriv = set_parameters<&Driver::TexParameteri>;
    es.GetTexParameterfv = get_parameters<&Driver::GetTexParameterfv>;
    es.GetTexParameteriv = get_parameters<&Driver::GetTexParameteriv>;

    es.DrawTexfOES = draw_from_values;
    es.DrawTexiOES = draw_from_values;
    es.DrawTexsOES = draw_from_values;
    es.DrawTexfvOES = draw_from_array;
    es.DrawTexivOES = draw_from_array;
    es.DrawTexsvOES = draw_from_array;
}

}  // namespace goldpipe::host::es1
