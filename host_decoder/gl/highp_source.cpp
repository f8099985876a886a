#include "host_decoder/gl/highp_source.h"

#include <array>
#include <cctype>
#include <utility>

#include "transport/api/word_list.h"

namespace goldpipe::host {
namespace {

/// The language gives these a lower precision where the shader does not say.
constexpr std::string_view kDefaults =
    "precision highp int; precision highp sampler2D; precision highp samplerCube;";
constexpr std::string_view kExternalDefault = " precision highp samplerExternalOES;";

/// These are mediump and cannot be declared again, so they are passed through a function.
constexpr std::array kInputs{"gl_FragCoord", "gl_PointCoord", "gl_SamplePosition"};
constexpr std::string_view kRaisers =
    " highp vec2 goldpipe_highp(highp vec2 goldpipe_value) { return goldpipe_value; }"
    " highp vec4 goldpipe_highp(highp vec4 goldpipe_value) { return goldpipe_value; }";

/// The next word, comment, escaped end of a line or other character.
std::string_view next_piece(std::string_view text) {
    const auto up_to = [&](std::size_t end, std::size_t more) {
        return end != std::string_view::npos ? text.substr(0, end + more) : text;
    };
    if (text.starts_with("//")) return up_to(text.find_first_of("\r\n"), 0);
    if (text.starts_with("/*")) return up_to(text.find("*/", 2), 2);
    if (text.starts_with("\\\r\n")) return text.substr(0, 3);
    if (text.starts_with("\\\n")) return text.substr(0, 2);
    const auto word_end = std::ranges::find_if(
        text, [](unsigned char each) { return std::isalnum(each) == 0 && each != '_'; });
    return text.substr(0, std::max<std::size_t>(word_end - text.begin(), 1));
}

bool is_blank(std::string_view piece) {
    return piece == " " || piece == "\t" || piece.starts_with('\\') ||
           (piece.size() > 1 && piece.front() == '/');
}

}  // namespace

std::string highp_source(std::string_view source) {
    // A further line would change the numbers of those after it.
    const bool may_add_line = source.find("__LINE__") == std::string_view::npos;
    std::string result;
    // Nothing may come before #version and #extension. So this is the first start of a line after
    // the last of those that is outside any #if.
    std::size_t start_of_code = 0;
    bool is_in_preamble = false;
    int depth = 0;
    bool has_inputs = false;
    bool has_external = false;
    for (std::string_view previous; !source.empty();) {
        const std::string_view piece = next_piece(source);
        source.remove_prefix(piece.size());
        if (piece == "mediump" || piece == "lowp") {
            result += "highp";
        } else if (may_add_line && previous != "invariant" && contains(kInputs, piece)) {
            result.append("goldpipe_highp(").append(piece) += ')';
            has_inputs = true;
        } else {
            result += piece;
        }
        has_external |= piece == "samplerExternalOES";
        if (previous == "#") {
            is_in_preamble |= piece == "version" || piece == "extension";
            depth += static_cast<int>(piece.starts_with("if")) - static_cast<int>(piece == "endif");
        }
        if (piece == "\n" && depth == 0 && std::exchange(is_in_preamble, false))
            start_of_code = result.size();
        if (!is_blank(piece)) previous = piece;
    }
    if (!may_add_line) return result;
    std::string line(kDefaults);
    if (has_external) line += kExternalDefault;
    if (has_inputs) line += kRaisers;
    return result.insert(start_of_code, line + '\n');
}

}  // namespace goldpipe::host
