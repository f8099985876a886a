#include "host_decoder/virtio/heritage.h"

#include <algorithm>

#include "transport/pipe/virtio_gpu_layout.h"

namespace goldpipe::host::virtio {
namespace {

void replace_first(std::span<std::uint64_t> values, std::uint64_t old, std::uint64_t with) {
    if (const auto found = std::ranges::find(values, old); found != values.end()) *found = with;
}

}  // namespace

Ledger::Picture* Heritage::find_picture(std::uint32_t resource) {
    auto* const found = std::ranges::find(
        ledger.pictures, resource, [](const auto& each) { return each.request.resource_id; });
    return found != ledger.pictures.end() ? found : nullptr;
}

void Heritage::note_picture(const virtio_gpu_resource_create_2d& request) {
    Ledger::Picture* const free = find_picture(0);
    if (free == nullptr || find_picture(request.resource_id) != nullptr) return;
    free->piece_count = 0;
    free->request = request;
}

void Heritage::note_backing(std::uint32_t resource, const Backing& backing) {
    Ledger::Picture* const picture = find_picture(resource);
    if (picture == nullptr) return;
    picture->piece_count = 0;
    if (backing.pieces().size() > picture->pieces.size()) return;
    std::ranges::transform(backing.pieces(), picture->pieces.begin(), [](const Pages& piece) {
        return virtio_gpu_mem_entry{piece.guest_address,
                                    static_cast<std::uint32_t>(piece.bytes.size())};
    });
    picture->piece_count = backing.pieces().size();
}

void Heritage::note_end(std::uint32_t resource) {
    ledger.resources.set(resource, false);
    if (Ledger::Picture* const picture = find_picture(resource)) picture->request = {};
}

void Heritage::note_ring(const Backing& control_page) {
    replace_first(ledger.rings, 0, control_page.pieces().front().guest_address);
}

void Heritage::forget_ring(const Backing& control_page) {
    replace_first(ledger.rings, control_page.pieces().front().guest_address, 0);
}

void Heritage::close_rings(const GuestMemory& memory) {
    using goldpipe::virtio::DeviceWords;
    for (std::uint64_t& entry : ledger.rings) {
        const std::uint64_t page = std::exchange(entry, 0);
        if (page == 0 || page % RingControl::kCacheLine != 0) continue;
        const Pages place = memory.at(page + DeviceWords::kOffset, sizeof(DeviceWords));
        DeviceWords& words = *reinterpret_cast<DeviceWords*>(place.bytes.data());
        words.has_closed = 1;
        ++words.rings;
    }
}

void Heritage::clear() {
    ledger.contexts = ledger.resources = {};
    for (Ledger::Picture& picture : ledger.pictures) picture.request = {};
    ledger.scanout = {};
    ledger.rings = {};
}

}  // namespace goldpipe::host::virtio
