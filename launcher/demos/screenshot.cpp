#include "launcher/demos/screenshot.h"

#include <GLES3/gl3.h>
#include <png.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <vector>

#include "transport/system/descriptor.h"

namespace goldpipe::demo {
namespace {

std::vector<char> read_as_png(Size size) {
    png_image image{.version = PNG_IMAGE_VERSION,
                    .width = static_cast<png_uint_32>(size.width),
                    .height = static_cast<png_uint_32>(size.height),
                    .format = PNG_FORMAT_RGBA};
    std::vector<png_byte> pixels(PNG_IMAGE_SIZE(image));
    glReadPixels(0, 0, size.width, size.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    if (glGetError() != GL_NO_ERROR)
        throw std::runtime_error("the driver failed to draw the scene");

    png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
    std::vector<char> png(length);
    const int bottom_row_first = -size.width * 4;
    if (!png_image_write_to_memory(&image, png.data(), &length, 0, pixels.data(), bottom_row_first,
                                   nullptr)) {
        throw std::runtime_error(std::string("libpng: ") + image.message);
    }
    png.resize(length);
    return png;
}

}  // namespace

void save_screenshot(const std::string& path, Size size) {
    // Not png_image_write_to_file, which deletes whatever is at the path when a write fails.
    const std::vector<char> png = read_as_png(size);
    std::ofstream file(path, std::ios::binary);
    file.write(png.data(), std::ssize(png));
    file.close();
    if (!file) throw_errno("cannot write '" + path + "'");
    std::cout << "Saved " << std::filesystem::absolute(path).string() << '\n';
}

}  // namespace goldpipe::demo
