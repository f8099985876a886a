#include "transport/properties/text_file.h"

#include <fcntl.h>
#include <iconv.h>

#include <cstring>

#include "transport/system/descriptor.h"

namespace goldpipe {
namespace {

constexpr std::size_t kLargestFile = 1 << 20;

std::string read_bytes(const std::filesystem::path& path) {
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::string bytes;
    while (bytes.size() <= kLargestFile) {
        char part[4096];
        const ssize_t size = file ? ::read(file.get(), part, sizeof(part)) : -1;
        if (size < 0)
            throw BadSetting("cannot read " + path.string() + ": " + std::strerror(errno));
        if (size == 0) return bytes;
        bytes.append(part, size);
    }
    throw BadSetting(path.string() + " is over the limit of 1 MiB");
}

/// By its mark, or else by where the zero of its first character is. Null for UTF-8.
const char* wide_encoding_of(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.size() < 2) return nullptr;
    if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32";
    if (bytes.starts_with("\xff\xfe") || bytes[1] == '\0') return "UTF-16LE";
    return bytes.starts_with("\xfe\xff") || bytes[0] == '\0' ? "UTF-16BE" : nullptr;
}

std::string decode(std::string bytes, const std::filesystem::path& path) {
    const char* const encoding = wide_encoding_of(bytes);
    if (encoding == nullptr) return bytes;
    std::string text(2 * bytes.size(), '\0');
    char* from = bytes.data();
    char* to = text.data();
    std::size_t unread = bytes.size();
    std::size_t room = text.size();
    iconv_t converter = ::iconv_open("UTF-8", encoding);
    if (converter != reinterpret_cast<iconv_t>(-1)) {
        ::iconv(converter, &from, &unread, &to, &room);
        ::iconv_close(converter);
    }
    if (unread != 0)
        throw BadSetting(path.string() + " cannot be read as " + encoding + "; save it as UTF-8");
    text.resize(text.size() - room);
    return text;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    // The last two are a byte-order mark, and the end-of-file mark of DOS.
    for (std::size_t before = std::string_view::npos;
         std::exchange(before, text.size()) != text.size();) {
        for (const std::string_view space : {" ", "\t", "\xc2\xa0", "\xef\xbb\xbf", "\x1a"}) {
            if (text.starts_with(space)) text.remove_prefix(space.size());
            if (text.ends_with(space)) text.remove_suffix(space.size());
        }
    }
    return text;
}

std::vector<Line> split_lines(std::string_view text) {
    std::vector<Line> lines;
    for (int number = 1; !text.empty(); ++number) {
        const std::size_t length = std::min(text.find_first_of("\r\n"), text.size());
        const std::string_view line = trimmed(text.substr(0, length));
        if (!line.empty() && line.front() != '#') lines.push_back({number, std::string(line)});
        text.remove_prefix(length);
        text.remove_prefix(text.starts_with("\r\n") ? 2 : !text.empty());
    }
    return lines;
}

std::vector<Line> read_lines(const std::filesystem::path& path) {
    const std::string text = decode(read_bytes(path), path);
    if (text.find('\0') != std::string::npos)
        throw BadSetting(path.string() + " is not a text file");
    return split_lines(text);
}

}  // namespace goldpipe
