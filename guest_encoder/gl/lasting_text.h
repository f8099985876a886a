// Texts whose pointers a program may keep after their context or display has gone, as drivers let
// it.
#pragma once

#include <mutex>
#include <set>
#include <string>

#include "transport/guest/per_process.h"

namespace goldpipe::guest {

inline const std::string* keep_for_ever(std::string text) {
    struct Kept {
        std::mutex mutex;
        std::set<std::string> texts;
    };
    Kept& kept = per_process<Kept>();
    const std::lock_guard lock(kept.mutex);
    return &*kept.texts.insert(std::move(text)).first;
}

}  // namespace goldpipe::guest
