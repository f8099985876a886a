// Ownership of a range of the address space.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <span>

#include "transport/system/descriptor.h"

namespace goldpipe {

class Mapping {
public:
    /// Private, zeroed pages, which cost nothing until they are touched.
    explicit Mapping(std::size_t size) : size_(size) {
        void* const start = ::mmap(nullptr, size, PROT_READ | PROT_WRITE,
                                   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (start == MAP_FAILED) throw_errno("mmap");
        data_ = static_cast<std::byte*>(start);
    }
    /// The start of `file`.
    Mapping(std::size_t size, const Descriptor& file) : size_(size) {
        void* const start =
            ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file.get(), 0);
        if (start == MAP_FAILED) throw_errno("mmap");
        data_ = static_cast<std::byte*>(start);
    }
    Mapping(Mapping&& other) noexcept
        : data_(std::exchange(other.data_, nullptr)), size_(other.size_) {}
    Mapping& operator=(Mapping&&) = delete;
    ~Mapping() {
        if (data_ != nullptr) ::munmap(data_, size_);
    }

    /// Puts a part of `file` in place of the pages at `offset`. A forked child does not get it.
    std::byte* share(std::size_t offset, std::size_t size, const Descriptor& file,
                     std::uint64_t file_offset) {
        if (::mmap(data_ + offset, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, file.get(),
                   static_cast<off_t>(file_offset)) == MAP_FAILED) {
            throw_errno("mmap");
        }
        ::madvise(data_ + offset, size, MADV_DONTFORK);
        return data_ + offset;
    }

    /// Puts private, zeroed pages in place of all that it has.
    void blank() noexcept {
        // If that fails, the old pages are still there.
        static_cast<void>(::mmap(data_, size_, PROT_READ | PROT_WRITE,
                                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED, -1, 0));
    }

    [[nodiscard]] std::span<std::byte> bytes() const { return {data_, size_}; }

private:
    std::byte* data_ = nullptr;
    std::size_t size_;
};

/// A memory file whose size is sealed: whoever it is passed to cannot shrink it under a mapping,
/// which would kill the mapping's owner with SIGBUS.
Descriptor create_shared_memory(const char* name, std::size_t size);

}  // namespace goldpipe
