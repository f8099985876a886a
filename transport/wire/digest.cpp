#include "transport/wire/digest.h"

#include <cinttypes>
#include <cstdio>

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace goldpipe {

void Digester::write(const void* data, std::size_t size) {
    const std::array<XXH128_hash_t, 2> chain{{{digest[0], digest[1]}, XXH3_128bits(data, size)}};
    const XXH128_hash_t next = XXH3_128bits(chain.data(), sizeof(chain));
    digest = {next.low64, next.high64};
}

std::string to_hex(const Digest& digest) {
    std::array<char, 33> text{};
    std::snprintf(text.data(), text.size(), "%016" PRIx64 "%016" PRIx64, digest[0], digest[1]);
    return text.data();
}

}  // namespace goldpipe
