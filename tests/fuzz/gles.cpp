// One live stream. Its seeds make a context, and then call GL.
#include <cstring>

#include "host_decoder/decoders/stream.h"
#include "tests/fuzz/small_renderer.h"

constexpr std::size_t kStageSize = 4096;

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe;
    using namespace goldpipe::test;
    InputPipe pipe(input_of(data, size));
    host::Tally tally;
    host::Renderer& renderer = small_renderer(size);
    // One stream cannot make a region and then use it. So there is one, with a copy of the input.
    static auto& stages = *new std::map<host::Renderer*, std::shared_ptr<host::Region>>;
    std::shared_ptr<host::Region>& stage = stages[&renderer];
    if (!stage) stage = renderer.guest.regions.make(wire::RegionKey{1}, kStageSize, true);
    std::memset(stage->bytes().data(), 0, kStageSize);
    if (size != 0) std::memcpy(stage->bytes().data(), data, std::min(size, kStageSize));

    survives([&] { host::serve_stream(pipe, renderer.guest.process_for({}), tally); });
    require_nothing_held(renderer);
    return 0;
}
