// The secret that a host service asks of everybody, if it has one.
#pragma once

#include "launcher/options/values.h"
#include "transport/wire/handshake.h"

namespace goldpipe::launcher {

/// Empty if there is none. Throws Failure if it would be weak, or could not go in an HTTP header.
inline std::string token_from_environment() {
    constexpr std::size_t kShortest = 16;
    const char* const value = std::getenv(kTokenVariable);
    std::string text = value != nullptr ? value : "";
    if (!text.empty() &&
        (text.size() < kShortest || text.size() > sizeof(wire::Token) ||
         std::ranges::any_of(text, [](char each) { return each < ' ' || each > '~'; }))) {
        throw_usage(std::string(kTokenVariable) + " must have " + std::to_string(kShortest) +
                    " to " + std::to_string(sizeof(wire::Token)) + " bytes of printable ASCII");
    }
    return text;
}

inline constexpr std::string_view kBearer = "Bearer ";

/// For the value of an "authorization" header.
inline bool is_authorized(std::string_view header, const wire::Token& token) {
    if (token == wire::Token{}) return true;
    return header.starts_with(kBearer) && header.size() <= kBearer.size() + token.size() &&
           wire::same_token(wire::make_token(header.substr(kBearer.size())), token);
}

}  // namespace goldpipe::launcher
