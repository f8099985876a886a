// Decodes the messages by which a guest gets the GPU's results ahead of its program's questions.
// None of them waits for the GPU, and none leaves an error for the program.
#pragma once

#include "host_decoder/decoders/current.h"
#include "host_decoder/decoders/link.h"
#include "host_decoder/gl/call.h"

namespace goldpipe::host {

class ResultDecoder {
public:
    ResultDecoder(Call& call, Link& link, Current& current, RegionTable& regions)
        : call_(call), link_(link), current_(current), regions_(regions) {}

    void poll_queries(std::span<const GLuint> queries);
    void poll_reset();
    void read_ahead(GuestName buffer, std::int64_t offset, std::int64_t length, wire::RegionKey key,
                    std::uint64_t serial);

private:
    /// Null unless there is one whose driver would answer now.
    [[nodiscard]] Context* able_context() const;

    Call& call_;
    Link& link_;
    Current& current_;
    RegionTable& regions_;
};

}  // namespace goldpipe::host
