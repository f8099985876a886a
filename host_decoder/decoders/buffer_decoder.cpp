#include "host_decoder/decoders/buffer_decoder.h"

#include "host_decoder/state/guest.h"

namespace goldpipe::host {

using wire::BufferStatus;

std::shared_ptr<ColourBuffer> BufferDecoder::read_buffer() {
    std::shared_ptr<ColourBuffer> buffer = guest_.buffers.find(call_.read<wire::BufferKey>());
    if (buffer && !buffer->is_allocated()) throw ProtocolError("its buffer was never opened");
    return buffer;
}

Rect BufferDecoder::read_area(const ColourBuffer* buffer) {
    const auto area = call_.read<Rect>();
    if (buffer != nullptr && (area.is_empty() || !Rect::of(buffer->shape.extent).contains(area))) {
        throw ProtocolError("its rectangle is not a part of the buffer");
    }
    return area;
}

void BufferDecoder::open() {
    const auto buffer = guest_.buffers.find(call_.read<wire::BufferKey>());
    call_.finish();
    if (!buffer) return call_.reply({}, BufferStatus::kUnknown);
    try {
        current_.work_aside([&](const Driver& gl) { buffer->allocate(guest_.display, gl); });
    } catch (const EglError&) {
        return call_.reply({}, BufferStatus::kNoMemory);
    }
    call_.reply({}, BufferStatus::kGood, buffer->shape);
}

void BufferDecoder::read() {
    const auto buffer = read_buffer();
    const Rect area = read_area(buffer.get());
    const auto known = call_.read<wire::Revision>();
    call_.finish();
    if (!buffer) return call_.reply({}, BufferStatus::kUnknown);
    ColourBuffer::Reading reading;
    current_.work_aside([&](const Driver& gl) { reading = buffer->read(gl, area, known); });
    call_.reply({}, BufferStatus::kGood, reading.revision, wire::Bytes(std::span(reading.rows)));
}

void BufferDecoder::write() {
    const auto buffer = read_buffer();
    const Rect area = read_area(buffer.get());
    const GuestBytes rows = call_.payload();
    call_.finish();
    if (!buffer) return;
    if (rows.size() != buffer->layout.size_of(area)) {
        throw ProtocolError("its length does not match its rectangle");
    }
    current_.work_aside([&](const Driver& gl) { buffer->write(gl, area, rows); });
}

void BufferDecoder::set_encoding() {
    const auto buffer = read_buffer();
    const auto encoding = call_.read<wire::YuvEncoding>();
    call_.finish();
    if (buffer) current_.work_aside([&](const Driver& gl) { buffer->set_encoding(gl, encoding); });
}

void BufferDecoder::count() {
    call_.finish();
    const auto [buffers, bytes] = guest_.buffers.totals();
    call_.reply({}, buffers, bytes);
}

}  // namespace goldpipe::host
