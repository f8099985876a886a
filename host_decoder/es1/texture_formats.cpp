// The formats of textures that desktop GL lacks, or has under other names.
#include <algorithm>

#include "host_decoder/es1/stand_in.h"
#include "transport/api/sizes.h"

namespace goldpipe::host::es1 {
namespace {

struct Palette {
    GLenum format;
    GLenum type;
    std::size_t entry_size;
};

/// From GL_PALETTE4_RGB8_OES on. The five with indices of 8 bits follow in the same order.
constexpr std::array<Palette, 5> kPalettes{{{GL_RGB, GL_UNSIGNED_BYTE, 3},
                                            {GL_RGBA, GL_UNSIGNED_BYTE, 4},
                                            {GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 2},
                                            {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, 2},
                                            {GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, 2}}};

bool is_paletted(GLenum format) {
    return format - GL_PALETTE4_RGB8_OES < 2 * kPalettes.size();
}

/// The data is a palette, and then the indices of levels 0 to `-level`.
void upload_paletted(GLenum target, GLint level, GLenum internal_format, Extent extent,
                     GLsizei size, const std::uint8_t* data) {
    const std::size_t number = internal_format - GL_PALETTE4_RGB8_OES;
    const auto [format, type, entry_size] = kPalettes[number % kPalettes.size()];
    const int bits = number < kPalettes.size() ? 4 : 8;
    const GLint largest = integer(GL_MAX_TEXTURE_SIZE);
    const auto [width, height] = extent;
    if (std::min(width, height) < 0 || std::max(width, height) > largest || level > 0 ||
        level <= -static_cast<GLint>(std::bit_width(static_cast<unsigned>(largest)))) {
        return raise(GL_INVALID_VALUE);
    }
    const auto side_of = [](GLsizei side, int at) {
        return at == 0 ? side : std::max(side >> at, 1);
    };
    const auto texels_of = [&](int at) {
        return static_cast<std::size_t>(side_of(extent.width, at)) * side_of(extent.height, at);
    };
    std::vector<std::size_t> starts{entry_size << bits};
    for (int at = 0; at <= -level; ++at)
        starts.push_back(starts.back() + (texels_of(at) * bits + 7) / 8);
    if (std::cmp_not_equal(size, starts.back())) return raise(GL_INVALID_VALUE);

    const GLint alignment = integer(GL_UNPACK_ALIGNMENT);
    desktop().PixelStorei(GL_UNPACK_ALIGNMENT, 1);
    std::vector<std::uint8_t> pixels(texels_of(0) * entry_size + entry_size);
    for (int at = 0; at <= -level; ++at) {
        for (std::size_t i = 0; data != nullptr && i < texels_of(at); ++i) {
            const unsigned byte = data[starts[at] + i * bits / 8];
            const unsigned index = bits == 8 ? byte : i % 2 == 0 ? byte >> 4 : byte & 0xf;
            std::copy_n(data + index * entry_size, entry_size, &pixels[i * entry_size]);
        }
        desktop().TexImage2D(target, at, format, side_of(width, at), side_of(height, at), 0, format,
                             type, pixels.data());
    }
    desktop().PixelStorei(GL_UNPACK_ALIGNMENT, alignment);
}

void upload_compressed(GLenum target, GLint level, GLenum format, GLsizei width, GLsizei height,
                       GLint border, GLsizei size, const void* data) {
    if (std::ranges::count(state().translation.compressed_formats, static_cast<GLint>(format)) ==
            0 ||
        target != GL_TEXTURE_2D) {
        return raise(GL_INVALID_ENUM);
    }
    if (border != 0) return raise(GL_INVALID_VALUE);
    if (is_paletted(format)) {
        return upload_paletted(target, level, format, {width, height}, size,
                               static_cast<const std::uint8_t*>(data));
    }
    // ETC2 decodes every ETC1 block to the same colours.
    if (format == GL_ETC1_RGB8_OES) format = GL_COMPRESSED_RGB8_ETC2;
    desktop().CompressedTexImage2D(target, level, format, width, height, 0, size, data);
}

void upload(GLenum target, GLint level, GLint internal_format, GLsizei width, GLsizei height,
            GLint border, GLenum format, GLenum type, const void* pixels) {
    if (border != 0) return raise(GL_INVALID_VALUE);
    // Desktop GL would convert, to formats that take more memory than was charged.
    if (only_es(format) != GL_NONE && std::cmp_not_equal(internal_format, format))
        return raise(GL_INVALID_OPERATION);
    desktop().TexImage2D(only_es(target), level, format == GL_BGRA_EXT ? GL_RGBA : internal_format,
                         width, height, 0, only_es(format), only_es(type), pixels);
}

}  // namespace

std::vector<GLint> list_compressed_formats(const Capabilities& capabilities) {
    std::vector<GLint> formats;
    for (GLenum format = GL_PALETTE4_RGB8_OES; is_paletted(format); ++format)
        formats.push_back(format);
    if (capabilities.has("GL_OES_compressed_ETC1_RGB8_texture"))
        formats.push_back(GL_ETC1_RGB8_OES);
    if (capabilities.has("GL_EXT_texture_compression_dxt1")) {
        formats.insert(formats.end(),
                       {GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT});
    }
    return formats;
}

void add_texture_formats(Driver& es) {
    es.TexImage2D = upload;
    es.CompressedTexImage2D = upload_compressed;
}

}  // namespace goldpipe::host::es1
