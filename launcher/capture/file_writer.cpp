#include "launcher/capture/file_writer.h"

#include "launcher/files/output_file.h"

namespace goldpipe::launcher {

CaptureWriter::CaptureWriter(Descriptor file) : file_(std::move(file)) {
    ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(zstd_.get(), ZSTD_c_checksumFlag, 1);
}

void CaptureWriter::write(std::span<const std::byte> records) {
    while (!records.empty()) {
        const std::size_t size = std::min(records.size(), kLargestCaptureFrame - frame_size_);
        compress(records.first(size), ZSTD_e_continue);
        records = records.subspan(size);
        frame_size_ += size;
        if (frame_size_ == kLargestCaptureFrame) flush();
    }
}

void CaptureWriter::compress(std::span<const std::byte> bytes, ZSTD_EndDirective directive) {
    ZSTD_inBuffer input{bytes.data(), bytes.size()};
    for (std::size_t unflushed = 1;
         directive == ZSTD_e_continue ? input.pos < input.size : unflushed != 0;) {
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
