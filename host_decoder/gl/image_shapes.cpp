#include "host_decoder/gl/image_shapes.h"

#include "host_decoder/gl/call.h"

namespace goldpipe::host {
namespace {

/// With no size to its pixels. A whole cube map is six layers.
ImageShape dimensions(Context& context, const Subject& texture, GLint level) {
    const Unobserved unobserved(context);
    const auto side = [&](GLenum name) { return texture.level_parameter(context, level, name); };
    const GLenum target = texture.find_target(context);
    const bool is_cube = target == GL_TEXTURE_CUBE_MAP;
    return {0, side(GL_TEXTURE_WIDTH), side(GL_TEXTURE_HEIGHT),
            is_cube ? GLsizei{kCubeFaces} : side(GL_TEXTURE_DEPTH),
            is_cube || target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY ||
                target == GL_TEXTURE_CUBE_MAP_ARRAY};
}

ImageShape narrowed(const ImageShape& whole, const Volume& part) {
    if (part.width > whole.width || part.height > whole.height || part.depth > whole.depth)
        return {};
    return {whole.pixel_bits, part.width, part.height, part.depth, whole.is_volume};
}

ImageShape with_size(Size size, const ImageShape& shape) {
    return ImageShape::opaque(size, shape.width, shape.height, shape.depth, shape.is_volume != 0);
}

/// In pixels. The driver's own answer is in bytes.
Extent block_extent(GLenum format) {
    constexpr std::array<Extent, 14> kAstc{{{4, 4},
                                            {5, 4},
                                            {5, 5},
                                            {6, 5},
                                            {6, 6},
                                            {8, 5},
                                            {8, 6},
                                            {8, 8},
                                            {10, 5},
                                            {10, 6},
                                            {10, 8},
                                            {10, 10},
                                            {12, 10},
                                            {12, 12}}};
    for (const GLenum first : {GL_COMPRESSED_RGBA_ASTC_4x4, GL_COMPRESSED_SRGB8_ALPHA8_ASTC_4x4}) {
        if (format - first < kAstc.size()) return kAstc[format - first];
    }
    const bool is_fxt1 =
        format == GL_COMPRESSED_RGB_FXT1_3DFX || format == GL_COMPRESSED_RGBA_FXT1_3DFX;
    return {is_fxt1 ? 8 : 4, 4};
}

}  // namespace

ImageShape level_shape(Context& context, const Subject& texture, GLint level, GLenum format,
                       GLenum type) {
    ImageShape shape = dimensions(context, texture, level);
    shape.pixel_bits = pixel_bits(context.kind, format, type);
    return shape;
}

ImageShape part_shape(Context& context, const Subject& texture, GLint level, GLenum format,
                      GLenum type, const Volume& part) {
    return narrowed(level_shape(context, texture, level, format, type), part);
}

ImageShape compressed_level_shape(Context& context, const Subject& texture, GLint level) {
    // Asked by name for one face, Mesa writes all six.
    if (texture.name && is_cube_face(texture.target)) throw Refusal{GL_INVALID_ENUM};
    const ImageShape shape = dimensions(context, texture, level);
    const Unobserved unobserved(context);
    const GLenum faces = texture.find_target(context) == GL_TEXTURE_CUBE_MAP ? kCubeFaces : 1;
    return with_size(
        Size(texture.level_parameter(context, level, GL_TEXTURE_COMPRESSED_IMAGE_SIZE)) * faces,
        shape);
}

ImageShape compressed_part_shape(Context& context, const Subject& texture, GLint level,
                                 const Volume& part) {
    const ImageShape shape = narrowed(dimensions(context, texture, level), part);
    const Unobserved unobserved(context);
    const GLenum format = texture.level_parameter(context, level, GL_TEXTURE_INTERNAL_FORMAT);
    GLint block_size = 0;
    context.gl.GetInternalformativ(GL_TEXTURE_2D, format, GL_TEXTURE_COMPRESSED_BLOCK_SIZE, 1,
                                   &block_size);
    const auto blocks = [](GLsizei side, GLsizei unit) { return Size((side + unit - 1) / unit); };
    const Extent block = block_extent(format);
    return with_size(blocks(shape.width, block.width) * blocks(shape.height, block.height) *
                         shape.depth * block_size,
                     shape);
}

ImageShape pixel_map_shape(Context& context, GLenum map, std::size_t element_size) {
    if (map < GL_PIXEL_MAP_I_TO_I || map > GL_PIXEL_MAP_A_TO_A) return ImageShape::opaque(0);
    const Unobserved unobserved(context);
    const GLint count = context.integer(map - GL_PIXEL_MAP_I_TO_I + GL_PIXEL_MAP_I_TO_I_SIZE);
    return ImageShape::opaque(Size(count) * element_size);
}

}  // namespace goldpipe::host
