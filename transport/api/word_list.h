// Space-separated lists, the form of GL and EGL extension strings.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace goldpipe {

inline std::vector<std::string> split_words(std::string_view list) {
    std::vector<std::string> words;
    while (!list.empty()) {
        const std::size_t length = std::min(list.find(' '), list.size());
        if (length != 0) words.emplace_back(list.substr(0, length));
        list.remove_prefix(std::min(length + 1, list.size()));
    }
    return words;
}

inline std::string join_words(const std::vector<std::string>& words) {
    std::string list;
    for (const std::string& word : words) list.append(list.empty() ? 0 : 1, ' ').append(word);
    return list;
}

template <typename Range, typename Value>
constexpr bool contains(const Range& range, const Value& value) {
    return std::find(std::begin(range), std::end(range), value) != std::end(range);
}

}  // namespace goldpipe
