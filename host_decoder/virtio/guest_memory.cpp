#include "host_decoder/virtio/guest_memory.h"

#include <sys/stat.h>

#include <algorithm>
#include <cstring>

#include "transport/api/sizes.h"
#include "transport/pipe/errors.h"

namespace goldpipe::host::virtio {

void GuestMemory::add(const Place& place, Descriptor file) {
    const Size end = Size(place.file_offset) + place.size;
    struct stat status {};
    if (::fstat(file.get(), &status) != 0 || place.size == 0 || end > status.st_size)
        throw ProtocolError("a region of the guest's memory is not inside its file");
    // The whole file, whose size suits its pages even if they are huge ones.
    Mapping mapping(status.st_size, file);
    regions_.push_back({place, std::move(file), std::move(mapping)});
}

Pages GuestMemory::find(std::uint64_t Place::*start, std::uint64_t address,
                        std::uint64_t size) const {
    for (const auto& [place, file, mapping] : regions_) {
        const std::uint64_t offset = address - place.*start;
        if (address < place.*start || offset > place.size || size > place.size - offset) continue;
        return {mapping.bytes().subspan(place.file_offset + offset, size), &file,
                place.file_offset + offset, place.guest_address + offset};
    }
    throw ProtocolError("it points outside the guest's memory");
}

void Backing::append(std::uint64_t guest_address, std::uint64_t length) {
    const Pages pages = memory_->at(guest_address, length);
    if (length == 0) return;
    if (!pieces_.empty() && pieces_.back().file == pages.file &&
        pieces_.back().file_offset + pieces_.back().bytes.size() == pages.file_offset) {
        std::span<std::byte>& last = pieces_.back().bytes;
        last = {last.data(), last.size() + pages.bytes.size()};
        ends_.back() += length;
    } else {
        pieces_.push_back(pages);
        ends_.push_back(size() + length);
    }
}

void Backing::read(std::uint64_t offset, std::span<std::byte> destination) const {
    if (Size(offset) + destination.size() > size())
        throw ProtocolError("it reads past the end of its memory");
    for (std::size_t i = std::ranges::upper_bound(ends_, offset) - ends_.begin();
         !destination.empty(); ++i) {
        const std::span<const std::byte> rest = pieces_[i].bytes.last(ends_[i] - offset);
        const std::size_t part = std::min(rest.size(), destination.size());
        std::memcpy(destination.data(), rest.data(), part);
        destination = destination.subspan(part);
        offset += part;
    }
}

std::size_t Backing::write(std::span<const std::byte> source, std::uint64_t offset) const {
    std::size_t written = 0;
    for (std::size_t i = std::ranges::upper_bound(ends_, offset) - ends_.begin();
         i < ends_.size() && written < source.size(); ++i) {
        const std::span<std::byte> rest = pieces_[i].bytes.last(ends_[i] - offset - written);
        const std::size_t part = std::min(rest.size(), source.size() - written);
        std::memcpy(rest.data(), source.data() + written, part);
        written += part;
    }
    return written;
}

std::shared_ptr<const std::uint32_t> Backing::last_word() const {
    constexpr std::size_t kSize = sizeof(std::uint32_t);
    if (pieces_.empty() || pieces_.back().bytes.size() < kSize) return nullptr;
    const std::byte* const word = pieces_.back().bytes.last(kSize).data();
    if (reinterpret_cast<std::uintptr_t>(word) % kSize != 0) return nullptr;
    return {reinterpret_cast<const std::uint32_t*>(word),
            [kept = memory_](const std::uint32_t*) {}};
}

}  // namespace goldpipe::host::virtio
