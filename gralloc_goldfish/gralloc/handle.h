// What a buffer_handle_t of ours points to.
#pragma once

#include <cstring>

#include "goldpipe/android/hardware.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::android {

/// The key cannot be guessed, and the host answers for everything else about the buffer.
struct Handle {
    static constexpr std::uint32_t kMagic = tag("gpbf");
    static constexpr int kFds = 1;
    static constexpr int kInts = 5;

    native_handle_t header{sizeof(native_handle_t), kFds, kInts};
    int anchor = -1;  ///< A stream or a dma-buf. The buffer lives until its last copy closes.
    std::uint32_t magic = kMagic;
    wire::BufferKey key{};

    static std::array<int, kInts> integers_for(const wire::BufferKey& buffer) {
        std::array<int, kInts> integers{static_cast<int>(kMagic)};
        std::memcpy(&integers[1], buffer.data(), buffer.size());
        return integers;
    }

    /// Whether these could be the integers of one of ours.
    static bool has_integers(std::span<const int> integers) {
        return integers.size() == kInts && static_cast<std::uint32_t>(integers.front()) == kMagic;
    }

    /// Null if it is not one of ours.
    static const Handle* from(buffer_handle_t handle) {
        const bool has_layout = handle != nullptr && handle->version == sizeof(native_handle_t) &&
                                handle->numFds == kFds && handle->numInts == kInts;
        const auto* const own = reinterpret_cast<const Handle*>(handle);
        return has_layout && own->magic == kMagic ? own : nullptr;
    }
};
static_assert(sizeof(Handle) == sizeof(native_handle_t) + 4 * (Handle::kFds + Handle::kInts));

}  // namespace goldpipe::android
