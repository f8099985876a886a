#include "guest_encoder/gl/read_ahead.h"

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {
namespace {

/// Each takes a stream.
constexpr int kMostRegions = 16;

bool has_room(const ReadAhead& ahead) {
    const Size size = Size(ahead.length) + wire::place_of_read_ahead(ahead.offset);
    return ahead.region && size <= ahead.region->memory.bytes().size();
}

void make_room(Context& context, ReadAhead& ahead) {
    ahead.region.reset();
    const std::shared_ptr<void>& ticket = context.group->read_ahead_ticket;
    if (ticket.use_count() > kMostRegions) return;
    std::optional<SharedRegion> region = context.stream->connection.share_stage(
        ahead.length + wire::place_of_read_ahead(Block::kAlignment - 1));
    if (!region) return;
    const auto both = std::make_shared<std::pair<SharedRegion, std::shared_ptr<void>>>(
        std::move(*region), ticket);
    ahead.region = {both, &both->first};
}

/// False if it has no copy to wait for.
bool start(Context& context, Buffer& buffer) {
    ReadAhead& ahead = buffer.read_ahead;
    if (buffer.is_deleted || buffer.writer != &context || buffer.is_shader_writable ||
        buffer.mapping || ahead.arrival || !buffer.contains(ahead.offset, ahead.length)) {
        return false;
    }
    if (!has_room(ahead)) make_room(context, ahead);
    if (!ahead.region) return false;
    message::ReadAhead(*context.stream, buffer.name, ahead.offset, ahead.length, ahead.region->key,
                       ++ahead.serial);
    return true;
}

}  // namespace

void read_ahead(Context& context) {
    for (const std::weak_ptr<Buffer>& filled : std::exchange(context.filled_buffers, {})) {
        const std::shared_ptr<Buffer> buffer = filled.lock();
        if (!buffer) continue;
        const std::lock_guard lock(buffer->mutex);
        if (buffer->read_ahead.length != 0 && start(context, *buffer))
            buffer->read_ahead.arrival = context.stream->fence_after();
    }
}

std::shared_ptr<std::byte> take_read_ahead(Buffer& buffer, GLintptr offset, GLsizeiptr length) {
    ReadAhead& ahead = buffer.read_ahead;
    if (ahead.arrival && offset >= ahead.offset && offset + length <= ahead.offset + ahead.length) {
        ahead.arrival->wait();
        std::byte* const start = ahead.region->memory.bytes().data();
        // The host may have had no room for its own copy.
        if (std::memcmp(start, &ahead.serial, sizeof(ahead.serial)) == 0)
            return {ahead.region,
                    start + wire::place_of_read_ahead(ahead.offset) + (offset - ahead.offset)};
    }
    ahead.arrival.reset();
    ahead.offset = offset;
    ahead.length = length;
    return nullptr;
}

}  // namespace goldpipe::guest
