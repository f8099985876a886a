#include "host_decoder/decoders/buffer_decoder.h"

#include "host_decoder/gl/answers.h"
#include "host_decoder/state/guest.h"

namespace goldpipe::host {

using wire::BufferStatus;

std::shared_ptr<ColourBuffer> BufferDecoder::find(const wire::BufferKey& key) const {
    std::shared_ptr<ColourBuffer> buffer = guest_.buffers.find(key);
    if (buffer && !buffer->is_allocated()) throw ProtocolError("its buffer was never opened");
    return buffer;
}

std::shared_ptr<ColourBuffer> BufferDecoder::find(const wire::BufferKey& key,
                                                  const Rect& area) const {
    std::shared_ptr<ColourBuffer> buffer = find(key);
    if (buffer && (area.is_empty() || !Rect::of(buffer->shape.extent).contains(area)))
        throw ProtocolError("its rectangle is not a part of the buffer");
    return buffer;
}

void BufferDecoder::open_buffer(const wire::BufferKey& key) {
    const auto buffer = guest_.buffers.find(key);
    if (!buffer) return answer::OpenBuffer(call_, BufferStatus::kUnknown, {});
    try {
        current_.step_aside([&](Workbench& bench) {
            buffer->allocate(guest_.display, {bench, yuv_});
        });
    } catch (const EglError&) {
        return answer::OpenBuffer(call_, BufferStatus::kNoMemory, {});
    }
    answer::OpenBuffer(call_, BufferStatus::kGood, buffer->shape);
}

void BufferDecoder::read_colour_buffer(const wire::BufferKey& key, const Rect& area,
                                       wire::Revision known) {
    const auto buffer = find(key, area);
    if (!buffer)
        return answer::ReadColourBuffer(call_, BufferStatus::kUnknown, {}, wire::Bytes("", 0));
    if (buffer->picture()) buffer->picture()->promises.await(this);
    std::vector<std::byte> own;
    std::span<std::byte> rows;
    const auto room = [&](std::size_t size) {
        rows = call_.stage_for(size);
        if (rows.empty()) own.resize(size);
        return own.empty() ? rows : rows = own;
    };
    wire::Revision latest{};
    current_.step_aside([&](Workbench& bench) { latest = buffer->read(bench, area, known, room); });
    answer::ReadColourBuffer(call_, BufferStatus::kGood, latest,
                             call_.bulk_reply(rows.first(latest != known ? rows.size() : 0)));
}

void BufferDecoder::write_colour_buffer(const wire::BufferKey& key, const Rect& area,
                                        GuestBytes rows) {
    const auto buffer = find(key, area);
    if (!buffer) return;
    if (rows.size() != buffer->layout.size_of(area))
        throw ProtocolError("its length does not match its rectangle");
    current_.step_aside([&](Workbench& bench) { buffer->write({bench, yuv_}, area, rows); });
}

void BufferDecoder::set_yuv_encoding(const wire::BufferKey& key, wire::YuvEncoding encoding) {
    if (const auto buffer = find(key))
        current_.step_aside([&](Workbench& bench) {
            buffer->set_encoding({bench, yuv_}, encoding);
        });
}

void BufferDecoder::count_buffers() {
    const auto [buffers, bytes] = guest_.buffers.totals();
    answer::CountBuffers(call_, buffers, bytes);
}

}  // namespace goldpipe::host
