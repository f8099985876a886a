// Mesa's GL thread answers glGetIntegerv from a record of its own, which follows calls that the
// driver refuses, and misses some that are in display lists.
#pragma once

#include <cstdlib>
#include <string_view>

namespace goldpipe::test {

inline bool has_gl_thread() {
    const char* const setting = std::getenv("mesa_glthread");
    return setting != nullptr && setting == std::string_view("true");
}

/// While it lives, the driver that is compared with has no such thread. The renderer's keeps it.
class PlainReference {
public:
    PlainReference() {
        if (had_thread_) ::setenv("mesa_glthread", "false", 1);
    }
    PlainReference(const PlainReference&) = delete;
    PlainReference& operator=(const PlainReference&) = delete;
    ~PlainReference() {
        if (had_thread_) ::setenv("mesa_glthread", "true", 1);
    }

private:
    const bool had_thread_ = has_gl_thread();
};

}  // namespace goldpipe::test
