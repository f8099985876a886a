// Writes a capture's file: its header, and then its records in zstd frames.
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
    CaptureWriter(Descriptor file, const CaptureInfo& info);

    void write(std::span<const std::byte> records) { compress(records, ZSTD_e_continue); }
    /// Ends a zstd frame, so that all that has been written can be read whatever happens next.
    void flush() {
        if (has_open_frame_) compress({}, ZSTD_e_end);
    }

private:
    void compress(std::span<const std::byte> bytes, ZSTD_EndDirective directive);
    void put(std::string_view bytes) const;

    const Descriptor file_;
    const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> zstd_{ZSTD_createCCtx(),
                                                                     ZSTD_freeCCtx};
    std::string compressed_ = std::string(ZSTD_CStreamOutSize(), '\0');
    bool has_open_frame_ = false;
};

}  // namespace goldpipe::launcher
