#include "host_decoder/gl/vertex_run.h"

#include "host_decoder/gl/decoders.h"

namespace goldpipe::host {

VertexRun run_vertices(const Driver& gl, std::span<const std::byte> bytes) {
    constexpr std::size_t kLookAhead = 2048;  // They were written on another core.
    const std::byte* next = bytes.data();
    const std::byte* const end = next + bytes.size();
    std::size_t calls = 0;
    for (wire::Header header{}; end - next >= std::ptrdiff_t{sizeof(header)}; ++calls) {
        std::memcpy(&header, next, sizeof(header));
        if (header.tag >= kOpcodeCount) break;
        const VertexDecoder& decoder = kDecoders[header.tag].vertex;
        const std::byte* const body = next + sizeof(header);
        if (decoder.perform == nullptr || header.size != decoder.size || end - body < decoder.size)
            break;
        __builtin_prefetch(next + kLookAhead);
        decoder.perform(gl, body);
        next = body + decoder.size;
    }
    return {static_cast<std::size_t>(next - bytes.data()), calls};
}

}  // namespace goldpipe::host
