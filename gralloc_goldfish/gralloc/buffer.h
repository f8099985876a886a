// A process's view of one host colour buffer: the memory that a lock gives, and which parts of that
// are up to date. Everything here throws Errno.
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "gralloc_goldfish/hardware/gralloc.h"
#include "transport/guest/stream.h"
#include "transport/system/mapping.h"

namespace goldpipe::android {

class Buffer {
public:
    /// Asks the host about it.
    explicit Buffer(const wire::BufferKey& key);

    /// Returns the start of the whole picture, of which `area` is up to date.
    std::byte* lock(int usage, const Rect& area);
    /// The fence signals when the host has what was written.
    Fence unlock();

    Fence upload(const Upload& rows);
    void set_dataspace(int dataspace);

    const BufferFacts facts;
    const BufferLayout layout;

private:
    // The caller holds the lock for these.
    /// One that is behind all that this process has drawn or written into the buffer.
    std::shared_ptr<guest::Stream> borrow_stream();
    Fence finish_writing(guest::Stream& stream);
    void fetch(const Rect& area);

    std::mutex mutex_;  ///< Guards all that follows. Only calls on this buffer wait for it.
    std::optional<Mapping> memory_;  ///< None until the first lock.
    wire::Revision revision_ = wire::Revision::kBlank;
    std::vector<Rect> fresh_;    ///< The parts of `memory_` that match that revision.
    std::vector<Rect> written_;  ///< By the locks that are held.
    int locks_ = 0;
    bool was_stale_ = false;  ///< At the last lock, which therefore had to read the pixels.
    std::shared_ptr<guest::Timeline> timeline_;
    std::optional<wire::YuvEncoding> encoding_;
};

}  // namespace goldpipe::android
