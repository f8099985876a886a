// The handles that this process has allocated or registered. A handle is looked up by its address,
// so a stale one is refused without being read. Everything here throws Errno.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "gralloc_goldfish/gralloc/buffer.h"
#include "gralloc_goldfish/gralloc/handle.h"

namespace goldpipe::android {

class Registry {
public:
    static Registry& instance();

    buffer_handle_t allocate(const wire::BufferShape& shape, bool outlives_process);
    void free(buffer_handle_t handle);

    /// The handle and its descriptor remain the caller's.
    void add(buffer_handle_t handle);
    void remove(buffer_handle_t handle);

    std::shared_ptr<Buffer> find(buffer_handle_t handle);

private:
    struct Allocation {
        Descriptor anchor;
        Handle handle;
    };

    struct Entry {
        std::shared_ptr<Buffer> buffer;
        std::unique_ptr<Allocation> allocation;  ///< Null if the handle came from elsewhere.
        int registrations = 0;
    };

    std::shared_ptr<Buffer> open(const wire::BufferKey& key);

    std::mutex mutex_;
    std::map<buffer_handle_t, Entry> entries_;
};

}  // namespace goldpipe::android
