// A GL call that is well formed, so that it gets past the decoder and the stream goes on.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <map>
#include <optional>
#include <random>
#include <vector>

#include "launcher/capture/call_tables.h"
#include "transport/wire/format.h"

namespace goldpipe::test {

inline constexpr std::array<std::uint32_t, 12> kEdges{
    0, 1, 2, 3, 4, 16, 0xff, 0x801, 0x40000000, 0x7fffffff, 0x80000000, ~0U};

struct Message {
    std::uint32_t tag;
    std::vector<std::uint32_t> words;
};

inline std::uint32_t random_enum(const char* group, std::minstd_rand& random) {
    static std::map<const char*, std::vector<std::uint32_t>> groups;
    const auto [entry, is_new] = groups.try_emplace(group);
    for (const launcher::EnumName& each :
         is_new ? launcher::all_enums : launcher::all_enums.first(0)) {
        if (std::strstr(each.groups, (' ' + std::string(group) + ' ').c_str()) != nullptr)
            entry->second.push_back(each.value);
    }
    const std::vector<std::uint32_t>& values = entry->second;
    return values.empty() ? launcher::all_enums[random() % launcher::all_enums.size()].value
                          : values[random() % values.size()];
}

inline std::span<const launcher::Field> fields_of(Op op) {
    static const auto kFields = [] {
        std::vector<std::span<const launcher::Field>> all(kOpcodeCount);
        for (const launcher::Field& each : launcher::all_fields) {
            auto& own = all[static_cast<std::size_t>(each.op)];
            own = {own.empty() ? &each : own.data(), own.size() + 1};
        }
        return all;
    }();
    return kFields[static_cast<std::size_t>(op)];
}

/// Its payloads are null, which any length agrees with, unless it `risks_payloads`.
inline Message random_call(std::minstd_rand& random, bool risks_payloads,
                           std::optional<Op> chosen = {}) {
    using launcher::Field;
    const Op op = chosen ? *chosen : launcher::gl_opcodes[random() % launcher::gl_opcodes.size()];
    const auto number = [&] { return kEdges[random() % (random() % 4 == 0 ? kEdges.size() : 5)]; };
    std::vector<std::uint32_t> words;
    for (const Field& field : fields_of(op)) {
        if (field.kind == Field::kEnum || field.kind == Field::kBits) {
            words.push_back(random_enum(field.group, random));
        } else if (field.kind == Field::kFloat) {
            words.push_back(random() % 4 == 0 ? number()
                                              : std::bit_cast<std::uint32_t>(1.0f * number()));
        } else if (field.kind == Field::kDouble) {
            const auto halves = std::bit_cast<std::array<std::uint32_t, 2>>(1.0 * number());
            words.insert(words.end(), halves.begin(), halves.end());
        } else if (field.kind < Field::kWide) {
            words.push_back(number());
        } else if (field.kind == Field::kWide) {
            words.insert(words.end(), {number(), random() % 8 == 0 ? number() : 0});
        } else if (risks_payloads) {
            const std::uint32_t count = kEdges[random() % 6];
            words.push_back(4 * count);
            std::generate_n(std::back_inserter(words), count, number);
        } else {
            words.push_back(wire::kNullLength);
        }
    }
    return {static_cast<std::uint32_t>(op), words};
}

}  // namespace goldpipe::test
