#include "transport/api/pixel_layout.h"

#include <algorithm>

namespace goldpipe {
namespace {

constexpr GLsizei kLargest = std::numeric_limits<GLsizei>::max();

/// How many of `unit` it takes to hold `amount`.
Size units(Size amount, GLint unit) {
    return amount.value() / unit + (amount.value() % unit != 0 ? 1 : 0);
}

}  // namespace

GLint* PixelStores::find(GLenum name) {
    const auto find_in = [&](const auto& parameters) -> GLint* {
        for (const PixelStoreParameter& parameter : parameters) {
            if (name == parameter.unpack_name) return &(unpack.*parameter.field);
            if (name == parameter.pack_name) return &(pack.*parameter.field);
        }
        return nullptr;
    };
    GLint* const found = find_in(kPixelStoreParameters);
    return found != nullptr ? found : find_in(kBlockStoreParameters);
}

ImageShape ImageShape::opaque(Size size, GLsizei width, GLsizei height, GLsizei depth,
                              bool is_volume) {
    return {0,     width,     height,
            depth, is_volume, static_cast<GLsizei>(std::min(size, Size(kLargest)).value())};
}

PixelStore tight_store(const ImageShape& shape, const PixelStore& store) {
    const GLint bits = shape.pixel_bits == 1 ? store.skip_pixels % 8 : 0;
    if (bits == 0) return {.alignment = 1};
    return {1, std::clamp(shape.width, 0, kLargest - bits) + bits, bits};
}

PixelLayout::PixelLayout(const ImageShape& shape, const PixelStore& store)
    : rows_(shape.height), images_(shape.depth) {
    if (shape.is_opaque()) {
        lay_out_blocks(shape, store);
        return;
    }
    const Size bits = shape.pixel_bits;
    const std::uint64_t skipped = (bits * store.skip_pixels).value();
    if (shape.width > 0) row_size_ = units(bits * shape.width + skipped % 8, 8);
    const Size unaligned = units(bits * (store.row_length > 0 ? store.row_length : shape.width), 8);
    row_stride_ = units(unaligned, store.alignment) * store.alignment;
    first_ = row_stride_ * store.skip_rows + skipped / 8;
    if (!shape.is_volume) return;
    image_stride_ = row_stride_ * (store.image_height > 0 ? store.image_height : shape.height);
    first_ = first_ + image_stride_ * store.skip_images;
}

/// If the blocks do not add up to the image's size, the result is undefined. It is one run then.
void PixelLayout::lay_out_blocks(const ImageShape& shape, const PixelStore& store) {
    row_size_ = shape.opaque_size;
    rows_ = images_ = 1;
    if (store.block_size <= 0 || store.block_width <= 0 || shape.width <= 0) return;

    const bool has_rows = store.block_height > 0;
    const bool has_images = store.block_depth > 0 && shape.is_volume;
    splits_blocks_ = store.skip_pixels % store.block_width != 0 ||
                     (has_rows && store.skip_rows % store.block_height != 0) ||
                     (has_images && store.skip_images % store.block_depth != 0);
    const Size row_size = units(shape.width, store.block_width) * store.block_size;
    const Size images = units(shape.depth, std::max(store.block_depth, 1));
    const std::uint64_t column = (row_size * images).value();
    if (splits_blocks_ || column == 0 || shape.opaque_size % column != 0) return;

    row_size_ = row_size;
    rows_ = shape.opaque_size / column;
    images_ = images;
    row_stride_ = store.row_length > 0
                      ? units(store.row_length, store.block_width) * store.block_size
                      : row_size;
    const bool has_height = has_rows && store.image_height > 0;
    image_stride_ =
        row_stride_ * (has_height ? units(store.image_height, store.block_height) : rows_);
    first_ = Size(store.skip_pixels / store.block_width) * store.block_size;
    if (has_rows) first_ = first_ + row_stride_ * (store.skip_rows / store.block_height);
    if (has_images) first_ = first_ + image_stride_ * (store.skip_images / store.block_depth);
}

Size PixelLayout::extent() const {
    if (tight_size() == 0) return 0;
    return offset_of(images_.value() - 1, rows_.value() - 1) + row_size_;
}

bool PixelLayout::is_tight() const {
    return tight_size() == 0 || (first_ == 0 && (rows_ == 1 || row_stride_ == row_size_) &&
                                 (images_ == 1 || image_stride_ == row_size_ * rows_));
}

}  // namespace goldpipe
