// The source of a texture upload.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

/// An offset into the unpack buffer if one is bound. Otherwise a payload: the image's rows, with
/// nothing of what lies between them.
class Upload {
public:
    Upload(Context& context, const ImageShape& shape, const void* pixels);
    Upload(Context& context, Size compressed_size, const void* data);

    [[nodiscard]] std::uint64_t offset() const { return offset_; }

    [[nodiscard]] bool is_null() const { return data_ == nullptr; }
    [[nodiscard]] std::uint64_t size() const { return size_.value(); }
    void write_to(auto& sink) const {
        if (!layout_) return wire::Bytes(data_, size()).write_to(sink);
        layout_->for_each_run(
            [&](std::size_t start, std::size_t run) { sink.write(data_ + start, run); });
    }

private:
    Size size_;
    std::uint64_t offset_ = 0;
    const std::byte* data_ = nullptr;
    std::optional<PixelLayout> layout_;
};

}  // namespace goldpipe::guest
