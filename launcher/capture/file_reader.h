// Reads a capture's file, which may hold anything, in a fixed amount of memory.
#pragma once

#include <zstd.h>

#include <memory>
#include <optional>

#include "launcher/capture/file_header.h"
#include "transport/system/mapping.h"

namespace goldpipe::launcher {

/// Its calls throw BadCapture, which names the file and says how far it was good.
class CaptureReader {
public:
    explicit CaptureReader(const std::string& path);
    CaptureReader(Descriptor file, std::string name);

    [[nodiscard]] const CaptureInfo& info() const { return info_; }

    /// Passes over the rest of the last message. Nothing comes after the record of the end.
    std::optional<wire::Header> next();
    /// More of this message's body, good until the next call. Empty at its end.
    std::string_view take_some();
    /// The rest of the body, or as much of it as is wanted.
    std::string take_start(std::size_t most);

    /// Those that next() has returned.
    [[nodiscard]] std::uint64_t frames() const { return frames_; }
    /// From 0 to 1.
    [[nodiscard]] double part_read() const;

private:
    std::size_t read_file(char* destination, std::size_t size);
    void read_header();
    /// False at the end of the file.
    bool decompress();
    std::string_view take_bytes(std::size_t most);
    [[noreturn]] void fail(const std::string& fault) const;

    const Descriptor file_;
    const std::string name_;
    CaptureInfo info_;
    std::uint64_t file_size_ = 0;
    std::uint64_t bytes_read_ = 0;
    std::uint64_t good_bytes_ = 0;  ///< Where the zstd frame that is being read begins.

    const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> zstd_{ZSTD_createDCtx(),
                                                                     ZSTD_freeDCtx};
    std::string compressed_ = std::string(ZSTD_DStreamInSize(), '\0');
    ZSTD_inBuffer input_{};
    bool is_inside_zstd_frame_ = false;
    Mapping records_{kLargestCaptureFrame + 1};
    std::string_view unread_;

    std::size_t body_left_ = 0;
    std::uint64_t frames_ = 0;
};

}  // namespace goldpipe::launcher
