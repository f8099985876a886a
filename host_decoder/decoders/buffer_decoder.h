// Decodes the messages by which a guest's CPU reaches colour buffers, for one stream.
#pragma once

#include "host_decoder/buffers/buffer_store.h"
#include "host_decoder/decoders/current.h"

namespace goldpipe::host {

class BufferDecoder {
public:
    BufferDecoder(Call& call, Current& current, Guest& guest)
        : call_(call), current_(current), guest_(guest) {}

    void open();
    void read();
    void write();
    void set_encoding();
    void count();

private:
    /// Reads a key. Null if the buffer has gone, which a guest cannot always know in time.
    std::shared_ptr<ColourBuffer> read_buffer();
    Rect read_area(const ColourBuffer* buffer);

    Call& call_;
    Current& current_;
    Guest& guest_;
};

}  // namespace goldpipe::host
