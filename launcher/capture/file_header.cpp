#include "launcher/capture/file_header.h"

#include "launcher/capture/capture.pb.h"
#include "transport/api/opcodes.h"
#include "transport/wire/digest.h"

namespace goldpipe::launcher {

std::string checksum_of(const std::string& header) {
    const Digest digest = digest_of(wire::Bytes(std::string_view(header)));
    return {reinterpret_cast<const char*>(&digest), sizeof(digest)};
}

std::string encode_preamble(const CaptureInfo& info) {
    goldpipe::capture::Header header;
    header.set_format_version(kCaptureVersion);
    header.set_written_by(info.written_by);
    header.set_program(info.program);
    header.set_gpu_mode(info.gpu_mode);
    header.set_width(info.display.extent.width);
    header.set_height(info.display.extent.height);
    header.set_refresh_nanoseconds(info.display.refresh_nanoseconds);
    header.set_protocol_version(wire::kNewestVersion);
    header.set_opcode_count(kOpcodeCount);
    const std::string bytes = header.SerializeAsString();
    const auto length = static_cast<std::uint32_t>(bytes.size());
    return std::string(kCaptureMagic)
               .append(reinterpret_cast<const char*>(&length), sizeof(length)) +
           bytes + checksum_of(bytes);
}

CaptureInfo decode_header(const std::string& bytes) {
    const google::protobuf::LogSilencer we_say_it_ourselves;
    goldpipe::capture::Header header;
    if (!header.ParseFromString(bytes) || header.format_version() == 0)
        throw BadCapture("has a damaged header");
    if (header.format_version() > kCaptureVersion ||
        header.protocol_version() > wire::kNewestVersion) {
        throw BadCapture("is from a newer release (" + header.written_by().substr(0, 64) +
                         ", format " + std::to_string(header.format_version()) +
                         "), and this one reads format " + std::to_string(kCaptureVersion));
    }
    const host::DisplayMode display{{header.width(), header.height()},
                                    header.refresh_nanoseconds()};
    if (!display.is_valid()) throw BadCapture("has a damaged header");
    return {header.program(), display, header.gpu_mode(), header.written_by(),
            header.format_version()};
}

}  // namespace goldpipe::launcher
