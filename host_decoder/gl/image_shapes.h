// What the driver writes for the calls that read a texture or a table. Each shape is empty if the
// call must fail.
#pragma once

#include "host_decoder/gl/subject.h"

namespace goldpipe::host {

ImageShape level_shape(Context& context, const Subject& texture, GLint level, GLenum format,
                       GLenum type);
ImageShape part_shape(Context& context, const Subject& texture, GLint level, GLenum format,
                      GLenum type, const Volume& part);

ImageShape compressed_level_shape(Context& context, const Subject& texture, GLint level);
ImageShape compressed_part_shape(Context& context, const Subject& texture, GLint level,
                                 const Volume& part);

ImageShape pixel_map_shape(Context& context, GLenum map, std::size_t element_size);

}  // namespace goldpipe::host
