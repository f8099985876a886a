// A PNG file that a run has saved.
#pragma once

#include <png.h>

#include <algorithm>
#include <filesystem>
#include <vector>

namespace goldpipe::test {

struct Colour {
    png_byte red, green, blue, alpha;
    bool operator==(const Colour&) const = default;
};

struct Picture {
    explicit Picture(const std::filesystem::path& path) {
        png_image_begin_read_from_file(&image, path.c_str());
        image.format = PNG_FORMAT_RGBA;
        pixels.resize(std::size_t{image.width} * image.height);
        if (!png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr)) {
            throw std::runtime_error("cannot read " + path.string());
        }
    }

    [[nodiscard]] Colour at(int x, int y) const { return pixels.at(y * image.width + x); }

    /// The share of the pixels that pass `test`, between two heights measured from the top.
    double share(bool (*test)(Colour), double top = 0, double bottom = 1) const {
        const auto first = pixels.begin() + static_cast<long>(top * pixels.size());
        const auto last = pixels.begin() + static_cast<long>(bottom * pixels.size());
        return static_cast<double>(std::count_if(first, last, test)) / (last - first);
    }

    /// Another driver, or another version of it, may round another way.
    [[nodiscard]] bool resembles(const Picture& other) const {
        return std::ranges::equal(pixels, other.pixels, [](Colour a, Colour b) {
            return std::abs(a.red - b.red) + std::abs(a.green - b.green) +
                       std::abs(a.blue - b.blue) <=
                   6;
        });
    }

    png_image image{.version = PNG_IMAGE_VERSION};
    std::vector<Colour> pixels;
};

}  // namespace goldpipe::test
