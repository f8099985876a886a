#include "transport/api/sizes.h"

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

}  // namespace

int value_count(GLenum name) {
    switch (name) {
    case GL_ALIASED_LINE_WIDTH_RANGE:
    case GL_ALIASED_POINT_SIZE_RANGE:
    case GL_DEPTH_RANGE:
    case GL_MAX_VIEWPORT_DIMS:
    case GL_MULTISAMPLE_LINE_WIDTH_RANGE:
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
    case GL_DIFFUSE:
    case GL_EMISSION:
    case GL_FOG_COLOR:
    case GL_LIGHT_MODEL_AMBIENT:
    case GL_POSITION:
    case GL_SCISSOR_BOX:
    case GL_SPECULAR:
    case GL_TEXTURE_BORDER_COLOR:
    case GL_TEXTURE_CROP_RECT_OES:
    case GL_TEXTURE_ENV_COLOR:
    case GL_VIEWPORT: return 4;

    case GL_PRIMITIVE_BOUNDING_BOX: return 8;

    case GL_MODELVIEW_MATRIX:
    case GL_MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES:
    case GL_PROJECTION_MATRIX:
    case GL_PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES:
    case GL_TEXTURE_MATRIX:
    case GL_TEXTURE_MATRIX_FLOAT_AS_INT_BITS_OES: return 16;

    default: return 1;
    }
}

int pixel_size(GLenum format, GLenum type) {
    const int components = component_count(format);
    if (components == 0) return 0;
    const int packed = packed_size(type);
    return packed != 0 ? packed : components * component_size(type);
}

int vertex_size(GLint components, GLenum type) {
    if (components < 1 || components > 4) return 0;
    const int packed = packed_size(type);
    return packed != 0 ? packed : components * component_size(type);
}

int index_size(GLenum type) {
    const bool is_legal =
        type == GL_UNSIGNED_BYTE || type == GL_UNSIGNED_SHORT || type == GL_UNSIGNED_INT;
    return is_legal ? component_size(type) : 0;
}

}  // namespace goldpipe
