// A process's view of one host colour buffer: the memory that a lock gives, and which parts of that
// are up to date. Everything here throws Status.
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "gralloc_goldfish/hardware/gralloc.h"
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
    void note_drawing(Fence done);
    /// The last that this process has drawn into it.
    Fence drawing();

    const BufferFacts facts;
    const BufferLayout layout;

private:
    void fetch(const Rect& area);

    std::mutex mutex_;
    std::optional<Mapping> memory_;  ///< None until the first lock.
    wire::Revision revision_ = wire::Revision::kBlank;
    std::vector<Rect> fresh_;    ///< The parts of `memory_` that match that revision.
    std::vector<Rect> written_;  ///< By the locks that are held.
    int locks_ = 0;
    Fence drawing_;
    std::optional<wire::YuvEncoding> encoding_;
};

}  // namespace goldpipe::android
