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
    const auto block = [&](GLenum name) {
        GLint value = 0;
        context.gl.GetInternalformativ(GL_TEXTURE_2D, format, name, 1, &value);
        return value;
    };
    const auto blocks = [&](GLsizei side, GLenum name) {
        const GLint unit = std::max(block(name), 1);
        return Size((side + unit - 1) / unit);
    };
    return with_size(blocks(shape.width, GL_TEXTURE_COMPRESSED_BLOCK_WIDTH) *
                         blocks(shape.height, GL_TEXTURE_COMPRESSED_BLOCK_HEIGHT) * shape.depth *
                         block(GL_TEXTURE_COMPRESSED_BLOCK_SIZE),
                     shape);
}

ImageShape pixel_map_shape(Context& context, GLenum map, std::size_t element_size) {
    if (map < GL_PIXEL_MAP_I_TO_I || map > GL_PIXEL_MAP_A_TO_A) return ImageShape::opaque(0);
    const Unobserved unobserved(context);
    const GLint count = context.integer(map - GL_PIXEL_MAP_I_TO_I + GL_PIXEL_MAP_I_TO_I_SIZE);
    return ImageShape::opaque(Size(count) * element_size);
}

}  // namespace goldpipe::host
