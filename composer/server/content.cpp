#include "composer/server/content.h"

#include "gralloc_goldfish/hardware/gralloc.h"

namespace goldpipe::compositor {

void Content::copy_rows(const std::byte* rows, std::size_t row_size, Extent extent,
                        PixelFormat format, Area stale) {
    constexpr std::size_t kMostUploads = 8;
    if (!pixels || android::extent_of(*pixels) != extent || PixelFormat{pixels->format} != format) {
        pixels.reset();
        pixels = android::allocate_buffer({extent, format, GRALLOC_USAGE_HW_COMPOSER});
        stale = kEverywhere;
    }
    stale &= Rect::of(extent);
    stale.coarsen(kMostUploads);
    damage |= stale;
    // The buffer's timeline keeps them in order, so the last fence stands for all.
    for (const Rect& part : stale.rects())
        uploading = android::upload(pixels->handle, {rows, row_size, part});
}

}  // namespace goldpipe::compositor
