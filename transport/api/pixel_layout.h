// Where glPixelStorei puts an image's rows in memory (ES 3.2, section 8.4).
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
};

/// Rows on the wire: no gaps at all.
inline constexpr PixelStore kTightStore{.alignment = 1};

struct PixelStoreParameter {
    GLint PixelStore::*field;
    GLenum unpack_name;
    GLenum pack_name;  ///< GL_NONE where ES has none.
};

inline constexpr std::array<PixelStoreParameter, 6> kPixelStoreParameters{{
    {&PixelStore::alignment, GL_UNPACK_ALIGNMENT, GL_PACK_ALIGNMENT},
    {&PixelStore::row_length, GL_UNPACK_ROW_LENGTH, GL_PACK_ROW_LENGTH},
    {&PixelStore::skip_pixels, GL_UNPACK_SKIP_PIXELS, GL_PACK_SKIP_PIXELS},
    {&PixelStore::skip_rows, GL_UNPACK_SKIP_ROWS, GL_PACK_SKIP_ROWS},
    {&PixelStore::image_height, GL_UNPACK_IMAGE_HEIGHT, GL_NONE},
    {&PixelStore::skip_images, GL_UNPACK_SKIP_IMAGES, GL_NONE},
}};

struct PixelStores {
    PixelStore pack;
    PixelStore unpack;

    /// The value that glPixelStorei(name) sets, or null if it does not bear on layout.
    GLint* find(GLenum name);
};

struct ImageShape {
    GLenum format;
    GLenum type;
    GLsizei width;
    GLsizei height;
    GLsizei depth = 1;
    bool is_volume = false;  ///< Only 3D calls heed the image height and skipped images.
};

class PixelLayout {
public:
    PixelLayout(const ImageShape& shape, const PixelStore& store);

    /// The pixels alone. Zero for an empty image, and for an unknown format or type.
    [[nodiscard]] Size tight_size() const { return row_size_ * rows_ * images_; }
    /// From the program's pointer to the end of the last pixel.
    [[nodiscard]] Size extent() const;
    /// Whether the pixels lie just as they would under kTightStore.
    [[nodiscard]] bool is_tight() const;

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
    [[nodiscard]] Size offset_of(Size image, Size row) const {
        return first_ + image * image_stride_ + row * row_stride_;
    }

    Size row_size_;
    Size rows_;
    Size images_;
    Size row_stride_;
    Size image_stride_;
    Size first_;
};

}  // namespace goldpipe
