// What comes before the records in a capture's file: a magic, a length, capture.proto's Header, and
// from format 2 on a checksum of those.
#pragma once

#include <stdexcept>
#include <string>

#include "host_decoder/public/renderer_process.h"

namespace goldpipe::launcher {

inline constexpr std::string_view kCaptureMagic = "goldpipe-capture";
inline constexpr std::uint32_t kCaptureVersion = 2;
/// No zstd frame of format 2 holds more, so each can be checked before any of it is used.
inline constexpr std::size_t kLargestCaptureFrame = std::size_t{4} << 20;
/// zstd's window, as a power of two. It bounds a reader's memory.
inline constexpr int kCaptureWindowLog = 23;

/// The text says what is wrong with the file.
class BadCapture : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct CaptureInfo {
    std::string program;
    host::DisplayMode display;
    std::string gpu_mode;
    std::string written_by = "goldpipe " GOLDPIPE_VERSION;
    std::uint32_t format = kCaptureVersion;
};

/// All that comes before the records.
std::string encode_preamble(const CaptureInfo& info);
/// The bytes that follow this header.
std::string checksum_of(const std::string& header);
/// Throws BadCapture, whose text follows the file's name.
CaptureInfo decode_header(const std::string& bytes);

}  // namespace goldpipe::launcher
