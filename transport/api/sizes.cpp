#include "transport/api/sizes.h"

#include <array>

namespace goldpipe {
namespace {

int component_count(GLenum format) {
    switch (format) {
    case GL_ALPHA:
    case GL_LUMINANCE:
    case GL_RED:
    case GL_RED_INTEGER:
    case GL_DEPTH_COMPONENT:
    case GL_STENCIL_INDEX: return 1;
    case GL_LUMINANCE_ALPHA:
    case GL_RG:
    case GL_RG_INTEGER:
    case GL_DEPTH_STENCIL: return 2;
    case GL_RGB:
    case GL_RGB_INTEGER:
    case GL_BGR_EXT:
    case GL_SRGB_EXT: return 3;
    case GL_RGBA:
    case GL_RGBA_INTEGER:
    case GL_BGRA_EXT:
    case GL_SRGB_ALPHA_EXT: return 4;
    default: return 0;
    }
}

int component_size(GLenum type) {
    switch (type) {
    case GL_BYTE:
    case GL_UNSIGNED_BYTE: return 1;
    case GL_SHORT:
    case GL_UNSIGNED_SHORT:
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES: return 2;
    case GL_INT:
    case GL_UNSIGNED_INT:
    case GL_FIXED:
    case GL_FLOAT: return 4;
    default: return 0;
    }
}

/// For types that pack all of a pixel's or a vertex's components together.
int packed_size(GLenum type) {
    switch (type) {
    case GL_UNSIGNED_SHORT_5_6_5:
    case GL_UNSIGNED_SHORT_4_4_4_4:
    case GL_UNSIGNED_SHORT_5_5_5_1:
    case GL_UNSIGNED_SHORT_4_4_4_4_REV_EXT:
    case GL_UNSIGNED_SHORT_1_5_5_5_REV_EXT: return 2;
    case GL_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_10F_11F_11F_REV:
    case GL_UNSIGNED_INT_5_9_9_9_REV:
    case GL_UNSIGNED_INT_24_8: return 4;
    case GL_FLOAT_32_UNSIGNED_INT_24_8_REV: return 8;
    default: return 0;
    }
}

int desktop_component_count(GLenum format) {
    switch (format) {
    case GL_ALPHA_INTEGER:
    case GL_BLUE:
    case GL_BLUE_INTEGER:
    case GL_COLOR_INDEX:
    case GL_GREEN:
    case GL_GREEN_INTEGER:
    case GL_LUMINANCE_INTEGER_EXT: return 1;
    case GL_LUMINANCE_ALPHA_INTEGER_EXT:
    case GL_YCBCR_MESA: return 2;
    case GL_BGR_INTEGER: return 3;
    case GL_ABGR_EXT:
    case GL_BGRA_INTEGER: return 4;
    default: return component_count(format);
    }
}

int desktop_packed_size(GLenum type) {
    switch (type) {
    case GL_UNSIGNED_BYTE_3_3_2:
    case GL_UNSIGNED_BYTE_2_3_3_REV: return 1;
    case GL_UNSIGNED_SHORT_5_6_5_REV:
    case GL_UNSIGNED_SHORT_8_8_MESA:
    case GL_UNSIGNED_SHORT_8_8_REV_MESA: return 2;
    case GL_UNSIGNED_INT_8_8_8_8:
    case GL_UNSIGNED_INT_8_8_8_8_REV:
    case GL_UNSIGNED_INT_10_10_10_2: return 4;
    default: return packed_size(type);
    }
}

int desktop_value_count(GLenum name) {
    switch (name) {
    case GL_DEPTH_BOUNDS_EXT:
    case GL_MAP1_GRID_DOMAIN:
    case GL_MAP2_GRID_SEGMENTS:
    case GL_PATCH_DEFAULT_INNER_LEVEL:
    case GL_POLYGON_MODE: return 2;
    case GL_COLOR_INDEXES: return 3;
    case GL_ACCUM_CLEAR_VALUE:
    case GL_CURRENT_RASTER_COLOR:
    case GL_CURRENT_RASTER_POSITION:
    case GL_CURRENT_RASTER_SECONDARY_COLOR:
    case GL_CURRENT_RASTER_TEXTURE_COORDS:
    case GL_CURRENT_SECONDARY_COLOR:
    case GL_EYE_PLANE:
    case GL_MAP2_GRID_DOMAIN:
    case GL_OBJECT_PLANE:
    case GL_PATCH_DEFAULT_OUTER_LEVEL:
    case GL_RENDERBUFFER_FREE_MEMORY_ATI:
    case GL_RGBA_SIGNED_COMPONENTS_EXT:
    case GL_TEXTURE_FREE_MEMORY_ATI:
    case GL_TEXTURE_SWIZZLE_RGBA:
    case GL_VBO_FREE_MEMORY_ATI: return 4;
    case GL_CURRENT_MATRIX_ARB:
    case GL_TRANSPOSE_COLOR_MATRIX:
    case GL_TRANSPOSE_CURRENT_MATRIX_ARB:
    case GL_TRANSPOSE_MODELVIEW_MATRIX:
    case GL_TRANSPOSE_PROGRAM_MATRIX_EXT:
    case GL_PROGRAM_MATRIX_EXT:
    case GL_TRANSPOSE_PROJECTION_MATRIX:
    case GL_TRANSPOSE_TEXTURE_MATRIX: return 16;
    default: return 1;
    }
}

}  // namespace

int value_count(ContextKind kind, GLenum name) {
    switch (name) {
    case GL_ALIASED_LINE_WIDTH_RANGE:
    case GL_ALIASED_POINT_SIZE_RANGE:
    case GL_CONSERVATIVE_RASTER_DILATE_RANGE_NV:
    case GL_DEPTH_RANGE:
    case GL_MAX_VIEWPORT_DIMS:
    case GL_MULTISAMPLE_LINE_WIDTH_RANGE:
    case GL_PROGRAMMABLE_SAMPLE_LOCATION_ARB:
    case GL_SAMPLE_POSITION:
    case GL_SMOOTH_LINE_WIDTH_RANGE:
    case GL_SMOOTH_POINT_SIZE_RANGE:
    case GL_VIEWPORT_BOUNDS_RANGE_OES: return 2;

    case GL_COMPUTE_WORK_GROUP_SIZE:
    case GL_CURRENT_NORMAL:
    case GL_POINT_DISTANCE_ATTENUATION:
    case GL_SPOT_DIRECTION: return 3;

    case GL_AMBIENT:
    case GL_AMBIENT_AND_DIFFUSE:
    case GL_BLEND_COLOR:
    case GL_COLOR:  // As the buffer of glClearBuffer*.
    case GL_COLOR_CLEAR_VALUE:
    case GL_COLOR_WRITEMASK:
    case GL_CURRENT_COLOR:
    case GL_CURRENT_TEXTURE_COORDS:
    case GL_CURRENT_VERTEX_ATTRIB:
    case GL_DEVICE_UUID_EXT:
    case GL_DIFFUSE:
    case GL_DRIVER_UUID_EXT:
    case GL_EMISSION:
    case GL_FOG_COLOR:
    case GL_LIGHT_MODEL_AMBIENT:
    case GL_POSITION:
    case GL_SCISSOR_BOX:
    case GL_SPECULAR:
    case GL_TEXTURE_BORDER_COLOR:
    case GL_TEXTURE_CROP_RECT_OES:
    case GL_TEXTURE_ENV_COLOR:
    case GL_VIEWPORT:
    case GL_WINDOW_RECTANGLE_EXT: return 4;

    case GL_PRIMITIVE_BOUNDING_BOX: return 8;

    case GL_MODELVIEW_MATRIX:
    case GL_MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES:
    case GL_PROJECTION_MATRIX:
    case GL_PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES:
    case GL_TEXTURE_MATRIX:
    case GL_TEXTURE_MATRIX_FLOAT_AS_INT_BITS_OES: return 16;
    default: return kind.is_desktop() ? desktop_value_count(name) : 1;
    }
}

int pixel_size(ContextKind kind, GLenum format, GLenum type) {
    const int components = kind.is_es() ? component_count(format) : desktop_component_count(format);
    if (components == 0) return 0;
    const int packed = kind.is_es() ? packed_size(type) : desktop_packed_size(type);
    return packed != 0 ? packed : components * component_size(type);
}

int pixel_bits(ContextKind kind, GLenum format, GLenum type) {
    const bool has_indices = format == GL_COLOR_INDEX || format == GL_STENCIL_INDEX;
    if (kind.is_desktop() && type == GL_BITMAP && has_indices) return 1;
    return 8 * pixel_size(kind, format, type);
}

int list_name_size(GLenum type) {
    if (type >= GL_2_BYTES && type <= GL_4_BYTES) return 2 + static_cast<int>(type - GL_2_BYTES);
    return type >= GL_BYTE && type <= GL_FLOAT ? component_size(type) : 0;
}

int map_components(GLenum target) {
    // Colour, index, normal, four kinds of texture coordinates and two of vertices.
    constexpr std::array kComponents{4, 1, 3, 1, 2, 3, 4, 3, 4};
    const GLenum place = target - (target >= GL_MAP2_COLOR_4 ? GL_MAP2_COLOR_4 : GL_MAP1_COLOR_4);
    return place < kComponents.size() ? kComponents[place] : 0;
}

Size map1_count(GLenum target, GLint stride, GLint order) {
    return map2_count(target, stride, order, stride, 1);
}

Size map2_count(GLenum target, GLint u_stride, GLint u_order, GLint v_stride, GLint v_order) {
    constexpr GLint kPastAnyOrder = 256;
    const int components = map_components(target);
    const auto is_legal = [&](GLint stride, GLint order) {
        return stride >= components && order >= 1 && order < kPastAnyOrder;
    };
    if (components == 0 || !is_legal(u_stride, u_order) || !is_legal(v_stride, v_order)) return 0;
    return Size(u_stride) * (u_order - 1) + Size(v_stride) * (v_order - 1) + components;
}

int vertex_size(GLint components, GLenum type) {
    if (components == GL_BGRA) components = 4;
    if (components < 1 || components > 4) return 0;
    const int packed = packed_size(type);
    if (packed != 0) return packed;
    return components * (type == GL_DOUBLE ? 8 : component_size(type));
}

int index_size(GLenum type) {
    const bool is_legal =
        type == GL_UNSIGNED_BYTE || type == GL_UNSIGNED_SHORT || type == GL_UNSIGNED_INT;
    return is_legal ? component_size(type) : 0;
}

}  // namespace goldpipe
