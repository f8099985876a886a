#include "launcher/renderer/png.h"

#include <png.h>

#include "launcher/files/output_file.h"

namespace goldpipe::launcher {

std::string encode_png(const Picture& picture) {
    png_image image{.version = PNG_IMAGE_VERSION,
                    .width = static_cast<png_uint_32>(picture.header.extent.width),
                    .height = static_cast<png_uint_32>(picture.header.extent.height),
                    .format = PNG_FORMAT_RGBA,
                    .flags = PNG_IMAGE_FLAG_FAST};
    png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::string png(length, '\0');
    if (!png_image_write_to_memory(&image, png.data(), &length, 0, picture.pixels.data(), 0,
                                   nullptr)) {
        throw std::runtime_error(std::string("libpng: ") + image.message);
    }
    png.resize(length);
    return png;
}

void save_screenshot(const std::string& path, const Picture& picture) {
    if (picture.pixels.empty())
        throw std::runtime_error("no screenshot to write to '" + path +
                                 "': no frame showed a surface");
    write_file(path, encode_png(picture));
}

}  // namespace goldpipe::launcher
