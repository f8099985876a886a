// Writes a capture's records, in zstd frames.
#pragma once

#include <zstd.h>

#include <memory>
#include <span>

#include "launcher/capture/file_header.h"
#include "transport/system/descriptor.h"

namespace goldpipe::launcher {

/// Its calls throw std::system_error.
class CaptureWriter {
public:
    /// The file has its preamble already.
    explicit CaptureWriter(Descriptor file);

    void write(std::span<const std::byte> records);
    /// Ends a zstd frame, so that all that has been written can be read whatever happens next.
    void flush() {
        if (std::exchange(frame_size_, 0) != 0) compress({}, ZSTD_e_end);
    }

private:
    void compress(std::span<const std::byte> bytes, ZSTD_EndDirective directive);
    void put(std::string_view bytes) const;

    const Descriptor file_;
    const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> zstd_{ZSTD_createCCtx(),
                                                                     ZSTD_freeCCtx};
    std::string compressed_ = std::string(ZSTD_CStreamOutSize(), '\0');
    std::size_t frame_size_ = 0;  ///< Of the records in the frame that is open.
};

}  // namespace goldpipe::launcher
