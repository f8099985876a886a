// Which of the host's GL extensions a program is told of.
#pragma once

#include "transport/api/tables.h"
#include "transport/api/word_list.h"

namespace goldpipe::guest {

/// A newer host may list extensions that this guest does not know. And an older one may lack the
/// opcode of a call that this guest would send for one.
inline std::vector<std::string> usable_extensions(ContextKind kind, std::string_view hosts,
                                                  std::uint32_t opcode_count) {
    std::vector<std::string> names = split_words(hosts);
    std::erase_if(names, [&](const std::string& name) {
        const KnownExtension* const known = find_extension(kind, name);
        return known == nullptr || known->opcode_count > opcode_count;
    });
    return names;
}

}  // namespace goldpipe::guest
