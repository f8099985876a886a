// Images on their way from the program's memory, or to it.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

/// An offset into the unpack buffer if one is bound. Otherwise a payload: the image's rows, with
/// nothing of what lies between them.
class Upload {
public:
    Upload(Context& context, const ImageShape& shape, const void* pixels);

    [[nodiscard]] std::uint64_t offset() const { return offset_; }

    [[nodiscard]] bool is_null() const { return data_ == nullptr; }
    [[nodiscard]] std::uint64_t size() const {
        return is_null() ? 0 : layout_.tight_size().value();
    }
    void write_to(auto& sink) const {
        layout_.for_each_run(
            [&](std::size_t start, std::size_t run) { sink.write(data_ + start, run); });
    }

private:
    PixelLayout layout_;
    std::uint64_t offset_ = 0;
    const std::byte* data_ = nullptr;
};

/// The same for an image whose shape only the host knows, and the pack buffer.
class Readback {
public:
    Readback(Context& context, void* pixels);

    [[nodiscard]] std::uint64_t offset() const;
    void take(client::Reply& reply) const;

private:
    Context& context_;
    void* pixels_;
};

}  // namespace goldpipe::guest
