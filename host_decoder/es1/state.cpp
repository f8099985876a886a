// Capabilities, queries and the calls that desktop GL has only for doubles.
#include <algorithm>

#include "host_decoder/es1/stand_in.h"

namespace goldpipe::host::es1 {
namespace {

/// The call whose first argument is such a name.
template <auto Call, typename... Rest>
void with_es_name(GLenum name, Rest... rest) {
    (desktop().*Call)(only_es(name), rest...);
}

template <auto Call, typename Value>
void get(GLenum name, Value* values) {
    const auto convert = [](GLint value) {
        return static_cast<Value>(std::is_same_v<Value, GLboolean> ? value != 0 : value);
    };
    const std::vector<GLint>& formats = state().translation.compressed_formats;
    if (name == GL_COMPRESSED_TEXTURE_FORMATS) {
        std::ranges::transform(formats, values, convert);
    } else if (name == GL_NUM_COMPRESSED_TEXTURE_FORMATS) {
        *values = convert(formats.size());
    } else if (const std::optional<GLint> value = array_state(name)) {
        *values = convert(*value);
    } else {
        (desktop().*Call)(only_es(name), values);
    }
}

template <auto Call, typename... Values>
void with_doubles(Values... values) {
    (desktop().*Call)(values...);
}

}  // namespace

void add_state(Driver& es) {
    es.Enable = with_es_name<&Driver::Enable>;
    es.Disable = with_es_name<&Driver::Disable>;
    es.Hint = with_es_name<&Driver::Hint>;
    es.PixelStorei = with_es_name<&Driver::PixelStorei>;
    es.BindBuffer = with_es_name<&Driver::BindBuffer>;
    es.BindTexture = with_es_name<&Driver::BindTexture>;
    es.MatrixMode = with_es_name<&Driver::MatrixMode>;
    es.IsEnabled = [](GLenum name) -> GLboolean {
        if (name == GL_POINT_SIZE_ARRAY_OES) return array_state(name) != 0;
        return desktop().IsEnabled(only_es(name));
    };

    es.GetBooleanv = get<&Driver::GetBooleanv>;
    es.GetFloatv = get<&Driver::GetFloatv>;
    es.GetIntegerv = get<&Driver::GetIntegerv>;
    es.GetString = [](GLenum name) {
        return name == GL_VERSION
                   ? reinterpret_cast<const GLubyte*>(state().translation.version.c_str())
                   : desktop().GetString(only_es(name));
    };

    es.ClearDepthf = with_doubles<&Driver::ClearDepth>;
    es.DepthRangef = with_doubles<&Driver::DepthRange>;
    es.Frustumf = with_doubles<&Driver::Frustum>;
    es.Orthof = with_doubles<&Driver::Ortho>;
    es.ClipPlanef = [](GLenum plane, const GLfloat* equation) {
        std::array<GLdouble, 4> wide{};
        std::copy_n(equation, wide.size(), wide.begin());
        desktop().ClipPlane(plane, wide.data());
    };
    es.GetClipPlanef = [](GLenum plane, GLfloat* equation) {
        std::array<GLdouble, 4> wide{};
        desktop().GetClipPlane(plane, wide.data());
        std::ranges::copy(wide, equation);
    };
}

}  // namespace goldpipe::host::es1
