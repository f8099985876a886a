#include "launcher/capture/file_writer.h"

#include "launcher/files/output_file.h"

namespace goldpipe::launcher {

CaptureWriter::CaptureWriter(Descriptor file, const CaptureInfo& info) : file_(std::move(file)) {
    ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_checksumFlag, 1);

    const std::string header = encode_header(info);
    const auto length = static_cast<std::uint32_t>(header.size());
    put(std::string(kCaptureMagic).append(reinterpret_cast<const char*>(&length), sizeof(length)) +
        header);
}

void CaptureWriter::compress(std::span<const std::byte> bytes, ZSTD_EndDirective directive) {
    if (bytes.empty() && directive == ZSTD_e_continue) return;
    has_open_frame_ = directive == ZSTD_e_continue;
    ZSTD_inBuffer input{bytes.data(), bytes.size()};
    for (std::size_t unflushed = 1; has_open_frame_ ? input.pos < input.size : unflushed != 0;) {
        ZSTD_outBuffer output{compressed_.data(), compressed_.size()};
        unflushed = ZSTD_compressStream2(zstd_.get(), &output, &input, directive);
        if (ZSTD_isError(unflushed)) throw std::system_error(ENOMEM, std::generic_category());
        put({compressed_.data(), output.pos});
    }
}

void CaptureWriter::put(std::string_view bytes) const {
    if (!write_all(file_.get(), bytes)) throw std::system_error(errno, std::generic_category());
}

}  // namespace goldpipe::launcher
