// Changes a stream of messages one message at a time, so that the rest of it still parses.
#include <algorithm>
#include <cstring>
#include <random>
#include <vector>

#include "tests/fuzz/random_call.h"
#include "transport/api/opcodes.h"
#include "transport/wire/format.h"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t largest);

namespace {

using namespace goldpipe::test;
using Messages = std::vector<Message>;

Messages parse(const std::uint8_t* data, std::size_t size) {
    Messages messages;
    for (goldpipe::wire::Header header{}; size >= sizeof(header);) {
        std::memcpy(&header, data, sizeof(header));
        const std::size_t count = std::min<std::size_t>(header.size, size - sizeof(header)) / 4;
        messages.push_back({header.tag, std::vector<std::uint32_t>(count)});
        if (count != 0) std::memcpy(messages.back().words.data(), data + sizeof(header), 4 * count);
        data += sizeof(header) + 4 * count;
        size -= sizeof(header) + 4 * count;
    }
    return messages;
}

std::size_t store(const Messages& messages, std::uint8_t* data, std::size_t largest) {
    std::size_t size = 0;
    for (const auto& [tag, words] : messages) {
        const goldpipe::wire::Header header{tag, static_cast<std::uint32_t>(4 * words.size())};
        if (size + sizeof(header) + header.size > largest) break;
        std::memcpy(data + size, &header, sizeof(header));
        if (!words.empty()) std::memcpy(data + size + sizeof(header), words.data(), header.size);
        size += sizeof(header) + header.size;
    }
    return size;
}

void mutate(Messages& messages, std::minstd_rand& random) {
    const auto pick = [&](auto& items) -> auto& {
        return items[random() % items.size()];
    };
    const auto any_word = [&] {
        const std::vector<std::uint32_t>& words = pick(messages).words;
        return words.empty() || random() % 2 == 0 ? pick(kEdges) : pick(words);
    };
    // Later ones more often, as the first set the stream up.
    const auto position =
        messages.begin() + std::max(random() % messages.size(), random() % messages.size());
    std::vector<std::uint32_t>& words = position->words;

    switch (words.empty() ? random() % 4 : random() % 10) {
    case 0: messages.insert(position, Message(pick(messages))); break;
    case 1:
        if (messages.size() > 1) messages.erase(position);
        break;
    case 2:
        messages.insert(position + 1, random_call(random, random() % 2 == 0,
                                                  goldpipe::Op{static_cast<std::uint32_t>(
                                                      random() % goldpipe::kOpcodeCount)}));
        break;
    case 3: {
        Message fresh{static_cast<std::uint32_t>(random() % goldpipe::kOpcodeCount),
                      std::vector<std::uint32_t>(random() % 14)};
        std::ranges::generate(fresh.words, any_word);
        messages.push_back(fresh);
        break;
    }
    case 4: words.resize(words.size() + random() % 3 - 1); break;
    case 5:
    case 6:
        LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(words.data()), 4 * words.size(),
                         4 * words.size());
        break;
    default: words[random() % std::min<std::size_t>(words.size(), 16)] = any_word();
    }
}

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t largest, unsigned seed) {
    std::minstd_rand random(seed);
    Messages messages = parse(data, size);
    if (messages.empty() || random() % 50 == 0) return LLVMFuzzerMutate(data, size, largest);
    for (unsigned count = random() % 3; count != 0; --count) mutate(messages, random);
    // A new context takes far longer than any call, so half of the inputs get several more.
    if (random() % 2 != 0) {
        auto place =
            messages.begin() + std::max(random() % messages.size(), random() % messages.size());
        for (unsigned count = 1 + random() % 12; count != 0; --count)
            place =
                messages.insert(place, random_call(random, count == 1 && random() % 2 == 0)) + 1;
    }
    return store(messages, data, largest);
}

/// One stream, and then the end of another.
extern "C" std::size_t LLVMFuzzerCustomCrossOver(const std::uint8_t* one, std::size_t one_size,
                                                 const std::uint8_t* other, std::size_t other_size,
                                                 std::uint8_t* out, std::size_t largest,
                                                 unsigned seed) {
    std::minstd_rand random(seed);
    Messages messages = parse(one, one_size);
    const Messages more = parse(other, other_size);
    messages.resize(messages.size() - random() % (messages.size() / 2 + 1));
    messages.insert(messages.end(), more.begin() + random() % (more.size() + 1), more.end());
    return store(messages, out, largest);
}
