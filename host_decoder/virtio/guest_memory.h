// A VM's memory, as its VMM has shared it.
#pragma once

#include <memory>
#include <vector>

#include "transport/system/mapping.h"

namespace goldpipe::host::virtio {

/// Bytes of it, which the guest can change at any moment.
struct Pages {
    std::span<std::byte> bytes;
    const Descriptor* file;
    std::uint64_t file_offset;
    std::uint64_t guest_address;
};

class GuestMemory {
public:
    /// As vhost-user sends it.
    struct Place {
        std::uint64_t guest_address;
        std::uint64_t size;
        std::uint64_t vmm_address;
        std::uint64_t file_offset;
    };

    // All of these throw ProtocolError.
    void add(const Place& place, Descriptor file);
    [[nodiscard]] Pages at(std::uint64_t guest_address, std::uint64_t size) const {
        return find(&Place::guest_address, guest_address, size);
    }
    [[nodiscard]] Pages at_vmm(std::uint64_t vmm_address, std::uint64_t size) const {
        return find(&Place::vmm_address, vmm_address, size);
    }

private:
    struct Region {
        Place place;
        Descriptor file;
        Mapping mapping;  ///< From the start of the file.
    };

    [[nodiscard]] Pages find(std::uint64_t Place::*start, std::uint64_t address,
                             std::uint64_t size) const;

    std::vector<Region> regions_;
};

/// A list of pages that reads as one range.
class Backing {
public:
    Backing() = default;
    explicit Backing(std::shared_ptr<const GuestMemory> memory) : memory_(std::move(memory)) {}

    /// Throws ProtocolError, as does read().
    void append(std::uint64_t guest_address, std::uint64_t size);

    [[nodiscard]] std::uint64_t size() const { return ends_.empty() ? 0 : ends_.back(); }
    [[nodiscard]] std::span<const Pages> pieces() const { return pieces_; }
    void read(std::uint64_t offset, std::span<std::byte> destination) const;
    /// It keeps the memory mapped. Null if the word is not aligned.
    [[nodiscard]] std::shared_ptr<const std::uint32_t> last_word() const;
    /// As much as fits. Returns how much that was.
    std::size_t write(std::span<const std::byte> source, std::uint64_t offset = 0) const;

private:
    std::shared_ptr<const GuestMemory> memory_;  ///< A VMM may send a new table at any time.
    std::vector<Pages> pieces_;
    std::vector<std::uint64_t> ends_;
};

}  // namespace goldpipe::host::virtio
