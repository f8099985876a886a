// Where glPixelStorei puts an image's rows in memory (GL 4.6, sections 8.4 and 8.7).
#pragma once

#include <array>

#include "transport/api/sizes.h"

namespace goldpipe {

struct PixelStore {
    GLint alignment = 4;
    GLint row_length = 0;
    GLint skip_pixels = 0;
    GLint skip_rows = 0;
    GLint image_height = 0;
    GLint skip_images = 0;
    // Of a compressed format. The others apply to it only if these are set.
    GLint block_width = 0;
    GLint block_height = 0;
    GLint block_depth = 0;
    GLint block_size = 0;
};

struct PixelStoreParameter {
    GLint PixelStore::*field;
    GLenum unpack_name;
    GLenum pack_name;
};

inline constexpr std::array<PixelStoreParameter, 6> kPixelStoreParameters{{
    {&PixelStore::alignment, GL_UNPACK_ALIGNMENT, GL_PACK_ALIGNMENT},
    {&PixelStore::row_length, GL_UNPACK_ROW_LENGTH, GL_PACK_ROW_LENGTH},
    {&PixelStore::skip_pixels, GL_UNPACK_SKIP_PIXELS, GL_PACK_SKIP_PIXELS},
    {&PixelStore::skip_rows, GL_UNPACK_SKIP_ROWS, GL_PACK_SKIP_ROWS},
    {&PixelStore::image_height, GL_UNPACK_IMAGE_HEIGHT, GL_PACK_IMAGE_HEIGHT},
    {&PixelStore::skip_images, GL_UNPACK_SKIP_IMAGES, GL_PACK_SKIP_IMAGES},
}};

inline constexpr std::array<PixelStoreParameter, 4> kBlockStoreParameters{{
    {&PixelStore::block_width, GL_UNPACK_COMPRESSED_BLOCK_WIDTH, GL_PACK_COMPRESSED_BLOCK_WIDTH},
    {&PixelStore::block_height, GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, GL_PACK_COMPRESSED_BLOCK_HEIGHT},
    {&PixelStore::block_depth, GL_UNPACK_COMPRESSED_BLOCK_DEPTH, GL_PACK_COMPRESSED_BLOCK_DEPTH},
    {&PixelStore::block_size, GL_UNPACK_COMPRESSED_BLOCK_SIZE, GL_PACK_COMPRESSED_BLOCK_SIZE},
}};

struct PixelStores {
    PixelStore pack;
    PixelStore unpack;

    /// The value that glPixelStorei(name) sets, or null if it does not bear on layout.
    GLint* find(GLenum name);
};

/// It crosses the wire as it is.
struct ImageShape {
    /// Bytes that have no pixels of one size: a compressed image, or with no width a table.
    static ImageShape opaque(Size size, GLsizei width = 0, GLsizei height = 1, GLsizei depth = 1,
                             bool is_volume = false);

    [[nodiscard]] bool is_opaque() const { return opaque_size >= 0; }

    GLint pixel_bits = 0;
    GLsizei width = 0;
    GLsizei height = 1;
    GLsizei depth = 1;
    GLint is_volume = false;  ///< Only 3D calls heed the image height and skipped images.
    GLsizei opaque_size = -1;
};

inline constexpr ImageShape kStippleShape{1, 32, 32};

/// How the image lies on the wire: with no gaps at all. Only a bitmap's rows keep the bits that
/// come before them in their first byte.
PixelStore tight_store(const ImageShape& shape, const PixelStore& store);

class PixelLayout {
public:
    PixelLayout(const ImageShape& shape, const PixelStore& store);

    /// The pixels alone. Zero for an empty image, and for an unknown format or type.
    [[nodiscard]] Size tight_size() const { return row_size_ * rows_ * images_; }
    /// From the program's pointer to the end of the last pixel.
    [[nodiscard]] Size extent() const;
    /// Whether the pixels lie just as they do on the wire.
    [[nodiscard]] bool is_tight() const;

    /// Whether it would skip a part of a compressed block, which is an error.
    [[nodiscard]] bool splits_blocks() const { return splits_blocks_; }

    /// From the first row.
    [[nodiscard]] std::uint64_t distance_to_row(GLint row) const {
        return (row_stride_ * row).value();
    }

    /// Calls `visit(offset, size)` for each run of pixels, in order.
    template <typename Visit>
    void for_each_run(Visit visit) const {
        if (tight_size() == 0) return;
        if (is_tight()) return visit(0, extent().value());
        for (std::uint64_t image = 0; image < images_.value(); ++image) {
            for (std::uint64_t row = 0; row < rows_.value(); ++row) {
                visit(offset_of(image, row).value(), row_size_.value());
            }
        }
    }

private:
    void lay_out_blocks(const ImageShape& shape, const PixelStore& store);

    [[nodiscard]] Size offset_of(Size image, Size row) const {
        return first_ + image * image_stride_ + row * row_stride_;
    }

    Size row_size_;
    Size rows_;
    Size images_;
    Size row_stride_;
    Size image_stride_;
    Size first_;
    bool splits_blocks_ = false;
};

}  // namespace goldpipe
