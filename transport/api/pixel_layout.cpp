#include "transport/api/pixel_layout.h"

namespace goldpipe {

GLint* PixelStores::find(GLenum name) {
    for (const PixelStoreParameter& parameter : kPixelStoreParameters) {
        if (name == parameter.unpack_name) return &(unpack.*parameter.field);
        if (name == parameter.pack_name && name != GL_NONE) return &(pack.*parameter.field);
    }
    return nullptr;
}

PixelLayout::PixelLayout(const ImageShape& shape, const PixelStore& store)
    : rows_(shape.height), images_(shape.depth) {
    const Size pixel = pixel_size(shape.format, shape.type);
    row_size_ = pixel * shape.width;

    const std::uint64_t unaligned =
        (pixel * (store.row_length > 0 ? store.row_length : shape.width)).value();
    const std::uint64_t alignment = store.alignment;
    row_stride_ = (unaligned + alignment - 1) / alignment * alignment;
    first_ = pixel * store.skip_pixels + row_stride_ * store.skip_rows;

    if (!shape.is_volume) return;
    image_stride_ = row_stride_ * (store.image_height > 0 ? store.image_height : shape.height);
    first_ = first_ + image_stride_ * store.skip_images;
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
