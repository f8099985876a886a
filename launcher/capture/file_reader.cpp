#include "launcher/capture/file_reader.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <cstring>

#include "transport/wire/capture_records.h"

namespace goldpipe::launcher {
namespace {

constexpr std::uint32_t kLongestHeader = 64 << 10;

Descriptor open_capture(const std::string& path) {
    Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY));
    if (!file) throw BadCapture("cannot read '" + path + "': " + std::strerror(errno));
    return file;
}

}  // namespace

CaptureReader::CaptureReader(const std::string& path) : CaptureReader(open_capture(path), path) {}

CaptureReader::CaptureReader(Descriptor file, std::string name)
    : file_(std::move(file)), name_("'" + std::move(name) + "'") {
    if (struct stat status{}; ::fstat(file_.get(), &status) == 0) file_size_ = status.st_size;
    ZSTD_DCtx_setParameter(zstd_.get(), ZSTD_d_windowLogMax, kCaptureWindowLog);
    read_header();
}

std::size_t CaptureReader::read_file(char* destination, std::size_t size) {
    std::size_t done = 0;
    while (done < size) {
        const ssize_t part = ::read(file_.get(), destination + done, size - done);
        if (part < 0) throw BadCapture("cannot read " + name_ + ": " + std::strerror(errno));
        if (part == 0) break;
        done += part;
    }
    bytes_read_ += done;
    return done;
}

void CaptureReader::read_header() {
    std::string bytes(kCaptureMagic.size(), '\0');
    bytes.resize(read_file(bytes.data(), bytes.size()));
    if (bytes.empty()) throw BadCapture(name_ + " is empty");
    if (!kCaptureMagic.starts_with(bytes)) throw BadCapture(name_ + " is not a goldpipe capture");

    std::uint32_t length = 0;
    const bool has_length =
        read_file(reinterpret_cast<char*>(&length), sizeof(length)) == sizeof(length);
    if (length > kLongestHeader) throw BadCapture(name_ + " has a damaged header");
    bytes.resize(length);
    if (!has_length || read_file(bytes.data(), length) != length)
        throw BadCapture(name_ + " is cut short inside its header");
    try {
        info_ = decode_header(bytes);
    } catch (const BadCapture& fault) {
        throw BadCapture(name_ + ' ' + fault.what());
    }
    if (info_.format == 1) return;
    const std::string expected = checksum_of(bytes);
    std::string found(expected.size(), '\0');
    if (read_file(found.data(), found.size()) != found.size())
        throw BadCapture(name_ + " is cut short inside its header");
    if (found != expected) throw BadCapture(name_ + " has a damaged header");
}

/// A whole zstd frame at a time, so that its checksum has been checked. One of format 1 may be too
/// long for that. What comes before a cut is good, and is returned before the cut is reported.
bool CaptureReader::decompress() {
    ZSTD_outBuffer output{records_.bytes().data(), records_.bytes().size()};
    while (output.pos == 0 || (is_inside_zstd_frame_ && output.pos < output.size)) {
        if (input_.pos == input_.size)
            input_ = {compressed_.data(), read_file(compressed_.data(), compressed_.size())};
        if (input_.size == 0 && !is_inside_zstd_frame_) return false;
        if (!is_inside_zstd_frame_) good_bytes_ = bytes_read_ - (input_.size - input_.pos);
        const std::size_t before = output.pos;
        const std::size_t result = ZSTD_decompressStream(zstd_.get(), &output, &input_);
        if (ZSTD_isError(result))
            fail(std::string("is damaged (") + ZSTD_getErrorName(result) + ')');
        is_inside_zstd_frame_ = result != 0;
        if (input_.size != 0 || output.pos != before) continue;
        if (output.pos == 0) fail("is cut short");
        break;
    }
    unread_ = {static_cast<const char*>(output.dst), output.pos};
    return true;
}

std::string_view CaptureReader::take_bytes(std::size_t most) {
    if (most != 0 && unread_.empty() && !decompress()) fail("is cut short");
    const std::string_view bytes = unread_.substr(0, most);
    unread_.remove_prefix(bytes.size());
    return bytes;
}

std::optional<wire::Header> CaptureReader::next() {
    while (!take_some().empty()) {
    }
    wire::Header header{};
    body_left_ = sizeof(header);
    std::memcpy(&header, take_start(sizeof(header)).data(), sizeof(header));
    if (header.size > wire::kMaxBody || header.size % 4 != 0)
        fail("is damaged (a length is wrong)");
    body_left_ = header.size;

    if (wire::Record{header.tag} == wire::Record::kFrame) ++frames_;
    if (wire::Record{header.tag} != wire::Record::kEnd) return header;
    // This also reads the last checksum.
    if (!unread_.empty() || decompress()) fail("goes on past its end");
    return std::nullopt;
}

std::string_view CaptureReader::take_some() {
    const std::string_view bytes = take_bytes(body_left_);
    body_left_ -= bytes.size();
    return bytes;
}

std::string CaptureReader::take_start(std::size_t most) {
    std::string start;
    while (start.size() < most && body_left_ != 0) start += take_some();
    start.resize(std::min(start.size(), most));
    return start;
}

double CaptureReader::part_read() const {
    const std::uint64_t used = bytes_read_ - (input_.size - input_.pos);
    return file_size_ != 0 ? static_cast<double>(used) / static_cast<double>(file_size_) : 0;
}

void CaptureReader::fail(const std::string& fault) const {
    throw BadCapture(
        name_ + ' ' + fault +
        (frames_ == 0 ? " before its first frame" : " after frame " + std::to_string(frames_)) +
        ", past byte " + std::to_string(good_bytes_));
}

}  // namespace goldpipe::launcher
