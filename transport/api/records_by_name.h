// A record for each of some GL objects, for the calls that a program makes by the thousand.
#pragma once

#include <tsl/robin_map.h>

#include <memory>

#include "transport/api/gl.h"

namespace goldpipe {

/// Names mostly count up, so finding one is an index into an array. A record never moves.
template <typename Record>
class RecordsByName {
public:
    /// Null if there is none.
    [[nodiscard]] Record* find(GLuint name) const {
        const auto entry = records_.find(name);
        return entry != records_.end() ? entry->second.get() : nullptr;
    }
    /// It makes one if there is none.
    Record& operator[](GLuint name) {
        if (Record* const record = find(name)) return *record;
        return *records_.emplace(name, std::make_unique<Record>()).first->second;
    }
    void erase(GLuint name) { records_.erase(name); }

private:
    tsl::robin_map<GLuint, std::unique_ptr<Record>> records_;
};

}  // namespace goldpipe
