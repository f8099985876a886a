// The calls that take or give 16.16 fixed point, in terms of their forms for floats.
#include <algorithm>
#include <cmath>

#include "host_decoder/es1/stand_in.h"
#include "transport/api/sizes.h"
#include "transport/api/word_list.h"

namespace goldpipe::host::es1 {
namespace {

/// Their values are symbols or whole numbers, which are not scaled: ES 1.1, sections 2.1.2
/// and 6.1.2.
constexpr auto kUnscaled = std::to_array<GLenum>({GL_ACTIVE_TEXTURE,
                                                  GL_ALPHA_TEST_FUNC,
                                                  GL_BLEND_DST,
                                                  GL_BLEND_SRC,
                                                  GL_CLIENT_ACTIVE_TEXTURE,
                                                  GL_COMBINE_ALPHA,
                                                  GL_COMBINE_RGB,
                                                  GL_COMPRESSED_TEXTURE_FORMATS,
                                                  GL_COORD_REPLACE,
                                                  GL_CULL_FACE_MODE,
                                                  GL_DEPTH_FUNC,
                                                  GL_FOG_MODE,
                                                  GL_FRONT_FACE,
                                                  GL_GENERATE_MIPMAP,
                                                  GL_LOGIC_OP_MODE,
                                                  GL_MATRIX_MODE,
                                                  GL_OPERAND0_ALPHA,
                                                  GL_OPERAND0_RGB,
                                                  GL_OPERAND1_ALPHA,
                                                  GL_OPERAND1_RGB,
                                                  GL_OPERAND2_ALPHA,
                                                  GL_OPERAND2_RGB,
                                                  GL_SHADE_MODEL,
                                                  GL_SRC0_ALPHA,
                                                  GL_SRC0_RGB,
                                                  GL_SRC1_ALPHA,
                                                  GL_SRC1_RGB,
                                                  GL_SRC2_ALPHA,
                                                  GL_SRC2_RGB,
                                                  GL_STENCIL_FAIL,
                                                  GL_STENCIL_FUNC,
                                                  GL_STENCIL_PASS_DEPTH_FAIL,
                                                  GL_STENCIL_PASS_DEPTH_PASS,
                                                  GL_TEXTURE_CROP_RECT_OES,
                                                  GL_TEXTURE_ENV_MODE,
                                                  GL_TEXTURE_MAG_FILTER,
                                                  GL_TEXTURE_MIN_FILTER,
                                                  GL_TEXTURE_WRAP_S,
                                                  GL_TEXTURE_WRAP_T});

/// Room for the values of any query.
using Floats = std::array<GLfloat, 32>;

GLfloat to_float(GLfixed value, GLenum name = GL_NONE) {
    return contains(kUnscaled, name) ? static_cast<GLfloat>(value) : from_fixed(value);
}

Floats to_floats(const GLfixed* values, int count, GLenum name = GL_NONE) {
    Floats floats{};
    for (int i = 0; i < count; ++i) floats[i] = to_float(values[i], name);
    return floats;
}

void to_fixed(const Floats& floats, int count, GLfixed* values, GLenum name = GL_NONE) {
    using Limits = std::numeric_limits<GLfixed>;
    const double scale = contains(kUnscaled, name) ? 1 : 0x10000;
    for (int i = 0; i < count; ++i)
        values[i] = std::fmin(std::fmax(floats[i] * scale, Limits::min()), Limits::max());
}

int count_of(GLenum name) {
    return name == GL_COMPRESSED_TEXTURE_FORMATS ? state().translation.compressed_formats.size()
                                                 : value_count({Profile::kEs, 11}, name);
}

template <auto Call, typename... Arguments>
void plain(Arguments... arguments) {
    const auto convert = [](auto argument) {
        if constexpr (std::is_same_v<decltype(argument), GLfixed>) {
            return from_fixed(argument);
        } else {
            return argument;
        }
    };
    (state().translation.es.*Call)(convert(arguments)...);
}

template <auto Call, int Count>
void with_array(const GLfixed* values) {
    (state().translation.es.*Call)(to_floats(values, Count).data());
}

/// The calls for a parameter, with a light or a target before its name or with none.
template <typename... Owner>
struct Parameter {
    template <auto Call>
    static void set(Owner... owner, GLenum name, GLfixed value) {
        (state().translation.es.*Call)(owner..., name, to_float(value, name));
    }
    template <auto Call>
    static void set_all(Owner... owner, GLenum name, const GLfixed* values) {
        // A name of any other count is not a parameter's.
        const int count = std::min(count_of(name), 4);
        (state().translation.es.*Call)(owner..., name, to_floats(values, count, name).data());
    }
    template <auto Call>
    static void get(Owner... owner, GLenum name, GLfixed* values) {
        Floats floats{};
        (state().translation.es.*Call)(owner..., name, floats.data());
        to_fixed(floats, count_of(name), values, name);
    }
};

}  // namespace

void add_fixed_point(Driver& es) {
    es.AlphaFuncx = plain<&Driver::AlphaFunc>;
    es.ClearColorx = plain<&Driver::ClearColor>;
    es.ClearDepthx = plain<&Driver::ClearDepthf>;
    es.Color4x = plain<&Driver::Color4f>;
    es.DepthRangex = plain<&Driver::DepthRangef>;
    es.DrawTexxOES = plain<&Driver::DrawTexfOES>;
    es.Frustumx = plain<&Driver::Frustumf>;
    es.LineWidthx = plain<&Driver::LineWidth>;
    es.MultiTexCoord4x = plain<&Driver::MultiTexCoord4f>;
    es.Normal3x = plain<&Driver::Normal3f>;
    es.Orthox = plain<&Driver::Orthof>;
    es.PointSizex = plain<&Driver::PointSize>;
    es.PolygonOffsetx = plain<&Driver::PolygonOffset>;
    es.Rotatex = plain<&Driver::Rotatef>;
    es.SampleCoveragex = plain<&Driver::SampleCoverage>;
    es.Scalex = plain<&Driver::Scalef>;
    es.Translatex = plain<&Driver::Translatef>;

    es.DrawTexxvOES = with_array<&Driver::DrawTexfvOES, 5>;
    es.LoadMatrixx = with_array<&Driver::LoadMatrixf, 16>;
    es.MultMatrixx = with_array<&Driver::MultMatrixf, 16>;
    es.ClipPlanex = [](GLenum plane, const GLfixed* equation) {
        state().translation.es.ClipPlanef(plane, to_floats(equation, 4).data());
    };
    es.GetClipPlanex = [](GLenum plane, GLfixed* equation) {
        Floats floats{};
        state().translation.es.GetClipPlanef(plane, floats.data());
        to_fixed(floats, 4, equation);
    };

    using Global = Parameter<>;
    es.Fogx = Global::set<&Driver::Fogf>;
    es.Fogxv = Global::set_all<&Driver::Fogfv>;
    es.LightModelx = Global::set<&Driver::LightModelf>;
    es.LightModelxv = Global::set_all<&Driver::LightModelfv>;
    es.PointParameterx = Global::set<&Driver::PointParameterf>;
    es.PointParameterxv = Global::set_all<&Driver::PointParameterfv>;
    es.GetFixedv = Global::get<&Driver::GetFloatv>;

    using Owned = Parameter<GLenum>;
    es.Lightx = Owned::set<&Driver::Lightf>;
    es.Lightxv = Owned::set_all<&Driver::Lightfv>;
    es.GetLightxv = Owned::get<&Driver::GetLightfv>;
    es.Materialx = Owned::set<&Driver::Materialf>;
    es.Materialxv = Owned::set_all<&Driver::Materialfv>;
    es.GetMaterialxv = Owned::get<&Driver::GetMaterialfv>;
    es.TexEnvx = Owned::set<&Driver::TexEnvf>;
    es.TexEnvxv = Owned::set_all<&Driver::TexEnvfv>;
    es.GetTexEnvxv = Owned::get<&Driver::GetTexEnvfv>;
    es.TexParameterx = Owned::set<&Driver::TexParameterf>;
    es.TexParameterxv = Owned::set_all<&Driver::TexParameterfv>;
    es.GetTexParameterxv = Owned::get<&Driver::GetTexParameterfv>;
}

}  // namespace goldpipe::host::es1
