#include "launcher/service/text.h"

#include <bit>
#include <nlohmann/json.hpp>

namespace goldpipe::launcher {
namespace {

/// The text is well-formed.
std::uint32_t take_character(std::string_view& text) {
    const auto first = static_cast<unsigned char>(text.front());
    const int ones = std::countl_one(first);
    std::uint32_t code = first & (0x7f >> ones);
    for (int i = 1; i < ones; ++i) code = code << 6 | (text[i] & 0x3f);
    text.remove_prefix(std::max(ones, 1));
    return code;
}

std::uint32_t symbol_of(std::uint32_t character) {
    // The keysyms of these keys are their control codes, on the last page.
    constexpr std::uint32_t kFunctionKeys = 0xff00;
    constexpr std::uint32_t kUnicodeKeysyms = 0x1000000;
    switch (character) {
    case '\n': return kFunctionKeys + '\r';
    case '\b':
    case '\t':
    case '\r':
    case '\x1b': return kFunctionKeys + character;
    default: break;
    }
    if (character < ' ' || (character >= 0x7f && character < 0xa0)) {
        throw std::invalid_argument("no key types the control character " +
                                    std::to_string(character) + ": press keys for it instead");
    }
    return character <= 0xff ? character : kUnicodeKeysyms + character;
}

}  // namespace

std::string as_utf8(std::string_view bytes) {
    using nlohmann::json;
    return json::parse(json(bytes).dump(-1, ' ', true, json::error_handler_t::replace));
}

std::vector<std::uint32_t> symbols_of(std::string_view text) {
    if (text.size() > kLongestTypedText)
        throw std::invalid_argument("at most 64 KiB of text are typed at once");
    if (as_utf8(text) != text) throw std::invalid_argument("the text is not UTF-8");
    std::vector<std::uint32_t> symbols;
    while (!text.empty()) {
        if (text.starts_with("\r\n")) text.remove_prefix(1);
        symbols.push_back(symbol_of(take_character(text)));
    }
    return symbols;
}

}  // namespace goldpipe::launcher
