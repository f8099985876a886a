#include "composer/server/text.h"

#include <array>
#include <bit>

namespace goldpipe::compositor {
namespace {

constexpr char32_t kReplacement = 0xfffd;

/// Takes the first character off the text, or one byte if there is no such character.
char32_t take_character(std::string_view& text) {
    constexpr std::array<char32_t, 5> kLowestOfLength{0, 0, 0x80, 0x800, 0x10000};
    const auto first = static_cast<unsigned char>(text.front());
    const std::size_t length = std::countl_one(first);
    text.remove_prefix(1);
    if (length == 0) return first != 0 ? first : kReplacement;
    if (length == 1 || length > 4 || text.size() < length - 1) return kReplacement;

    char32_t code = first & (0x7f >> length);
    for (const char byte : text.substr(0, length - 1)) {
        if ((byte & 0xc0) != 0x80) return kReplacement;
        code = code << 6 | (byte & 0x3f);
    }
    const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    if (code < kLowestOfLength[length] || code > 0x10ffff || is_surrogate) return kReplacement;
    text.remove_prefix(length - 1);
    return code;
}

}  // namespace

std::string valid_utf8(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const char* const start = text.data();
        take_character(text) == kReplacement ? result.append("\ufffd")
                                             : result.append(start, text.data());
    }
    return result;
}

std::string latin1_to_utf8(std::string_view text) {
    std::string result;
    for (const unsigned char code : text) {
        if (code >= 0x80) result += static_cast<char>(0xc0 | code >> 6);
        result += static_cast<char>(code >= 0x80 ? 0x80 | (code & 0x3f) : code);
    }
    return result;
}

std::string utf8_to_latin1(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const char32_t code = take_character(text);
        result += code <= 0xff ? static_cast<char>(code) : '?';
    }
    return result;
}

}  // namespace goldpipe::compositor
