// How an attribute that a program asks for is compared with a config's, in EGL and in GLX.
#pragma once

namespace goldpipe::guest::egl {

enum class Match { kAtLeast, kExact, kMask, kIgnored };

constexpr bool satisfies(int value, Match match, int wanted) {
    switch (match) {
    case Match::kAtLeast: return value >= wanted;
    case Match::kExact: return value == wanted;
    case Match::kMask: return (value & wanted) == wanted;
    default: return true;
    }
}

}  // namespace goldpipe::guest::egl
