// A command, as a line for people to read.
#pragma once

#include <string>

#include "transport/api/opcodes.h"
#include "transport/wire/format.h"

namespace goldpipe::launcher {

struct CallText {
    void add_failure(const std::string& words) {
        outcome += (outcome.empty() ? "" : ", ") + words;
        has_failed = true;
    }

    std::string call;
    std::string outcome;  ///< Empty if there is nothing to say.
    bool has_failed = false;
};

/// `start` is as much of the body as there is, and may be anything.
std::string describe_call(const wire::Header& header, std::string_view start);

// These take the start of a reply, from its header on.
void describe_reply(Op op, std::string_view reply, CallText& text);
/// From the reflection of a shader or a program: whether it was built, and its log.
void describe_build(std::string_view reply, CallText& text);

std::string gl_error_name(std::uint32_t error);

/// In quotes, and in printable ASCII.
std::string quoted_text(std::string_view text);

}  // namespace goldpipe::launcher
