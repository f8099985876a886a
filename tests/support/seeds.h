// Lets scripts/fuzz start from the bytes that the tests send.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <span>

#include "transport/wire/digest.h"

namespace goldpipe::test {

/// Saves an input for that fuzz target, if GOLDPIPE_SEEDS names a folder.
inline void offer_seed(const char* target, std::span<const std::byte> input) {
    const char* const root = std::getenv("GOLDPIPE_SEEDS");
    if (root == nullptr) return;
    const std::filesystem::path folder = std::filesystem::path(root) / target;
    create_directories(folder);
    std::ofstream(folder / to_hex(digest_of(wire::Bytes(input))), std::ios::binary)
        .write(reinterpret_cast<const char*>(input.data()), input.size());
}

}  // namespace goldpipe::test
