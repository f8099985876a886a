// The fixed-function pipeline's arrays, which have names where attributes have numbers.
#include "guest_encoder/gl/array_state.h"
#include "guest_encoder/gl/calls.h"

namespace goldpipe::guest {
namespace {

unsigned slot_of(const Context& context, GLenum array) {
    return named_slot(context.kind, &NamedArray::name, array, context.bound.client_texture_unit);
}

void note_client_state(Context& context, GLenum name, bool is_enabled) {
    if (name == GL_PRIMITIVE_RESTART_NV) context.mirror.forget(GL_PRIMITIVE_RESTART);
    note_enabled(context, slot_of(context, name), is_enabled);
}

/// For EXT_direct_state_access, which names the unit of an array of texture coordinates.
template <typename Act>
void on_unit(Context& context, GLuint unit, Act act) {
    if (!context.kind.is_compatibility()) throw Refused(GL_INVALID_OPERATION);
    if (unit >= context.identity.coordinate_unit_count) throw Refused(GL_INVALID_VALUE);
    const GLuint programs = context.bound.client_texture_unit;
    api::ClientActiveTexture(context, GL_TEXTURE0 + unit);
    act();
    api::ClientActiveTexture(context, GL_TEXTURE0 + programs);
}

void require_enum(GLenum given, GLenum wanted) {
    if (given != wanted) throw Refused(GL_INVALID_ENUM);
}

/// A row of GL 4.6 compatibility's table 10.6. The parts lie in this order, and a colour of bytes
/// takes the room of one float.
struct Interleaving {
    GLenum format;
    GLint coordinates;
    GLint colours;
    GLenum colour_type;
    bool has_normal;
    GLint positions;
};

constexpr std::array<Interleaving, 14> kInterleavings{{
    {GL_V2F, 0, 0, GL_NONE, false, 2},
    {GL_V3F, 0, 0, GL_NONE, false, 3},
    {GL_C4UB_V2F, 0, 4, GL_UNSIGNED_BYTE, false, 2},
    {GL_C4UB_V3F, 0, 4, GL_UNSIGNED_BYTE, false, 3},
    {GL_C3F_V3F, 0, 3, GL_FLOAT, false, 3},
    {GL_N3F_V3F, 0, 0, GL_NONE, true, 3},
    {GL_C4F_N3F_V3F, 0, 4, GL_FLOAT, true, 3},
    {GL_T2F_V3F, 2, 0, GL_NONE, false, 3},
    {GL_T4F_V4F, 4, 0, GL_NONE, false, 4},
    {GL_T2F_C4UB_V3F, 2, 4, GL_UNSIGNED_BYTE, false, 3},
    {GL_T2F_C3F_V3F, 2, 3, GL_FLOAT, false, 3},
    {GL_T2F_N3F_V3F, 2, 0, GL_NONE, true, 3},
    {GL_T2F_C4F_N3F_V3F, 2, 4, GL_FLOAT, true, 3},
    {GL_T4F_C4F_N3F_V4F, 4, 4, GL_FLOAT, true, 4},
}};

}  // namespace

void api::ClientActiveTexture(Context& context, GLenum texture) {
    const GLuint unit = texture - GL_TEXTURE0;
    if (context.attempt(unit < context.identity.coordinate_unit_count,
                        [&] { encode::ClientActiveTexture(context, texture); })) {
        context.bound.client_texture_unit = unit;
    }
}

void api::EnableClientState(Context& context, GLenum name) {
    encode::EnableClientState(context, name);
    note_client_state(context, name, true);
}

void api::DisableClientState(Context& context, GLenum name) {
    encode::DisableClientState(context, name);
    note_client_state(context, name, false);
}

void api::VertexPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                        const void* pointer) {
    set_pointer(context, Op::kVertexPointer, slot_of(context, GL_VERTEX_ARRAY),
                {size, type, stride}, pointer,
                [&] { encode::VertexPointer(context, size, type, stride, pointer); });
}

void api::NormalPointer(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kNormalPointer, slot_of(context, GL_NORMAL_ARRAY), {3, type, stride},
                pointer, [&] { encode::NormalPointer(context, type, stride, pointer); });
}

void api::ColorPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                       const void* pointer) {
    set_pointer(context, Op::kColorPointer, slot_of(context, GL_COLOR_ARRAY), {size, type, stride},
                pointer, [&] { encode::ColorPointer(context, size, type, stride, pointer); });
}

void api::SecondaryColorPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                                const void* pointer) {
    set_pointer(context, Op::kSecondaryColorPointer, slot_of(context, GL_SECONDARY_COLOR_ARRAY),
                {size, type, stride}, pointer,
                [&] { encode::SecondaryColorPointer(context, size, type, stride, pointer); });
}

void api::TexCoordPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                          const void* pointer) {
    set_pointer(context, Op::kTexCoordPointer, slot_of(context, GL_TEXTURE_COORD_ARRAY),
                {size, type, stride}, pointer,
                [&] { encode::TexCoordPointer(context, size, type, stride, pointer); });
}

void api::PointSizePointerOES(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kPointSizePointerOES, slot_of(context, GL_POINT_SIZE_ARRAY_OES),
                {1, type, stride}, pointer,
                [&] { encode::PointSizePointerOES(context, type, stride, pointer); });
}

void api::FogCoordPointer(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kFogCoordPointer, slot_of(context, GL_FOG_COORD_ARRAY),
                {1, type, stride}, pointer,
                [&] { encode::FogCoordPointer(context, type, stride, pointer); });
}

void api::IndexPointer(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kIndexPointer, slot_of(context, GL_INDEX_ARRAY), {1, type, stride},
                pointer, [&] { encode::IndexPointer(context, type, stride, pointer); });
}

void api::EdgeFlagPointer(Context& context, GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kEdgeFlagPointer, slot_of(context, GL_EDGE_FLAG_ARRAY),
                {1, GL_UNSIGNED_BYTE, stride}, pointer,
                [&] { encode::EdgeFlagPointer(context, stride, pointer); });
}

void api::InterleavedArrays(Context& context, GLenum format, GLsizei stride, const void* pointer) {
    if (!context.kind.is_compatibility()) throw Refused(GL_INVALID_OPERATION);
    if (stride < 0) throw Refused(GL_INVALID_VALUE);
    const auto* const row = std::ranges::find(kInterleavings, format, &Interleaving::format);
    if (row == kInterleavings.end()) throw Refused(GL_INVALID_ENUM);

    constexpr GLsizei kFloat = sizeof(GLfloat);
    const GLsizei colour = kFloat * row->coordinates;
    const GLsizei normal = colour + row->colours * (row->colour_type == GL_FLOAT ? kFloat : 1);
    const GLsizei position = normal + (row->has_normal ? 3 * kFloat : 0);
    if (stride == 0) stride = position + kFloat * row->positions;
    const auto at = [&](GLsizei offset) {
        return reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(pointer) + offset);
    };
    const auto use = [&](GLenum array, bool is_used) {
        (is_used ? EnableClientState : DisableClientState)(context, array);
        return is_used;
    };
    use(GL_EDGE_FLAG_ARRAY, false);
    use(GL_INDEX_ARRAY, false);
    if (use(GL_TEXTURE_COORD_ARRAY, row->coordinates != 0))
        TexCoordPointer(context, row->coordinates, GL_FLOAT, stride, pointer);
    if (use(GL_COLOR_ARRAY, row->colours != 0))
        ColorPointer(context, row->colours, row->colour_type, stride, at(colour));
    if (use(GL_NORMAL_ARRAY, row->has_normal)) NormalPointer(context, GL_FLOAT, stride, at(normal));
    use(GL_VERTEX_ARRAY, true);
    VertexPointer(context, row->positions, GL_FLOAT, stride, at(position));
}

// EXT_vertex_array's count is only a hint.

void api::VertexPointerEXT(Context& context, GLint size, GLenum type, GLsizei stride,
                           GLsizei /*count*/, const void* pointer) {
    VertexPointer(context, size, type, stride, pointer);
}

void api::NormalPointerEXT(Context& context, GLenum type, GLsizei stride, GLsizei /*count*/,
                           const void* pointer) {
    NormalPointer(context, type, stride, pointer);
}

void api::ColorPointerEXT(Context& context, GLint size, GLenum type, GLsizei stride,
                          GLsizei /*count*/, const void* pointer) {
    ColorPointer(context, size, type, stride, pointer);
}

void api::TexCoordPointerEXT(Context& context, GLint size, GLenum type, GLsizei stride,
                             GLsizei /*count*/, const void* pointer) {
    TexCoordPointer(context, size, type, stride, pointer);
}

void api::IndexPointerEXT(Context& context, GLenum type, GLsizei stride, GLsizei /*count*/,
                          const void* pointer) {
    IndexPointer(context, type, stride, pointer);
}

void api::EdgeFlagPointerEXT(Context& context, GLsizei stride, GLsizei /*count*/,
                             const GLboolean* pointer) {
    EdgeFlagPointer(context, stride, pointer);
}

// EXT_direct_state_access.

void api::MultiTexCoordPointerEXT(Context& context, GLenum unit, GLint size, GLenum type,
                                  GLsizei stride, const void* pointer) {
    on_unit(context, unit - GL_TEXTURE0,
            [&] { TexCoordPointer(context, size, type, stride, pointer); });
}

void api::EnableClientStateiEXT(Context& context, GLenum array, GLuint unit) {
    require_enum(array, GL_TEXTURE_COORD_ARRAY);
    on_unit(context, unit, [&] { EnableClientState(context, array); });
}

void api::EnableClientStateIndexedEXT(Context& context, GLenum array, GLuint unit) {
    EnableClientStateiEXT(context, array, unit);
}

void api::DisableClientStateiEXT(Context& context, GLenum array, GLuint unit) {
    require_enum(array, GL_TEXTURE_COORD_ARRAY);
    on_unit(context, unit, [&] { DisableClientState(context, array); });
}

void api::DisableClientStateIndexedEXT(Context& context, GLenum array, GLuint unit) {
    DisableClientStateiEXT(context, array, unit);
}

void api::GetPointeri_vEXT(Context& context, GLenum name, GLuint unit, void** pointer) {
    require_enum(name, GL_TEXTURE_COORD_ARRAY_POINTER);
    on_unit(context, unit, [&] { GetPointerv(context, name, pointer); });
}

void api::GetPointerIndexedvEXT(Context& context, GLenum name, GLuint unit, void** pointer) {
    GetPointeri_vEXT(context, name, unit, pointer);
}

}  // namespace goldpipe::guest
