// Decodes the messages by which a guest's CPU reaches colour buffers, for one stream.
#pragma once

#include "host_decoder/buffers/buffer_store.h"
#include "host_decoder/decoders/current.h"

namespace goldpipe::host {

class BufferDecoder {
public:
    BufferDecoder(Call& call, Current& current, Guest& guest)
        : call_(call), current_(current), guest_(guest) {}

    void open_buffer(const wire::BufferKey& key);
    void read_colour_buffer(const wire::BufferKey& key, const Rect& area, wire::Revision known);
    void write_colour_buffer(const wire::BufferKey& key, const Rect& area, GuestBytes rows);
    void set_yuv_encoding(const wire::BufferKey& key, wire::YuvEncoding encoding);
    void count_buffers();

private:
    /// Null if the buffer has gone, which a guest cannot always know in time.
    [[nodiscard]] std::shared_ptr<ColourBuffer> find(const wire::BufferKey& key) const;
    /// The same, where `area` must be a part of it.
    [[nodiscard]] std::shared_ptr<ColourBuffer> find(const wire::BufferKey& key,
                                                     const Rect& area) const;

    Call& call_;
    Current& current_;
    Guest& guest_;
    YuvConverter yuv_;
};

}  // namespace goldpipe::host
