// What does not change in the life of a context.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "transport/wire/messages.h"

namespace goldpipe::guest {

struct Identity {
    [[nodiscard]] bool has(std::string_view extension) const {
        return std::ranges::any_of(extensions,
                                   [&](const std::string* name) { return *name == extension; });
    }

    bool reports_errors = true;
    bool is_robust = false;  ///< As the program asked. The host's context is, whatever it asked.
    bool has_buffer_storage = false;
    bool has_divisors = false;
    bool asks_for_highp = false;
    std::array<const std::string*, wire::kContextStrings.size()> strings{};
    std::vector<const std::string*> extensions;
    GLuint attribute_count = 0;
    GLuint texture_unit_count = 0;
    GLuint coordinate_unit_count = 0;  ///< The units that have an array of texture coordinates.
    GLint largest_image_side = 0;      ///< With its borders.
};

}  // namespace goldpipe::guest
