#include "host_decoder/gl/buffer_storage.h"

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/subject.h"
#include "transport/api/targets.h"

namespace goldpipe::host {
namespace {

constexpr GLenum kPinning = GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD;
constexpr std::size_t kMostRetiring = 4;

void let_go_of_idle_regions(Context& context) {
    RetiringRegions& retiring = context.retiring_regions;
    for (; !retiring.empty(); retiring.pop_front()) {
        GLsync fence = retiring.front().first;
        const GLuint64 patience = retiring.size() > kMostRetiring ? GL_TIMEOUT_IGNORED : 0;
        if (context.gl.ClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, patience) ==
            GL_TIMEOUT_EXPIRED)
            return;
        context.gl.DeleteSync(fence);
    }
}

}  // namespace

bool takes_regions(const Driver& gl, const Capabilities& capabilities) {
    if (!capabilities.has(buffer_storage_extension(capabilities.kind()))) return false;
    constexpr std::byte kWitness{0x5a};
    const std::size_t size = ::getpagesize();
    std::optional<Mapping> page;
    try {
        page.emplace(size, create_shared_memory("goldpipe-trial", size));
    } catch (const std::system_error&) {
        return false;
    }
    std::array<GLuint, 2> buffers{};
    gl.GenBuffers(buffers.size(), buffers.data());
    gl.BindBuffer(kPinning, buffers[0]);
    gl.BufferStorage(kPinning, size, page->bytes().data(),
                     GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT);
    page->bytes()[0] = kWitness;
    gl.BindBuffer(GL_COPY_WRITE_BUFFER, buffers[1]);
    gl.BufferData(GL_COPY_WRITE_BUFFER, 1, "", GL_STREAM_READ);
    gl.CopyBufferSubData(kPinning, GL_COPY_WRITE_BUFFER, 0, 0, 1);
    // This waits for the copy, after which the page is of no more use.
    const void* const copy = gl.MapBufferRange(GL_COPY_WRITE_BUFFER, 0, 1, GL_MAP_READ_BIT);
    const bool saw_write = copy != nullptr && *static_cast<const std::byte*>(copy) == kWitness;
    gl.DeleteBuffers(buffers.size(), buffers.data());
    static_cast<void>(Errors(gl).drain());
    return saw_write;
}

void decode::StoreInRegion(Context& context, Call& call, GLenum target, std::int64_t size,
                           GLbitfield flags, wire::RegionKey key) {
    if (!find_target(kBufferTargets, target)) throw Refusal{GL_INVALID_ENUM};
    if (size <= 0) throw Refusal{GL_INVALID_VALUE};
    std::shared_ptr<Region> region = context.group.regions.table.find(key, size);
    const SharedCharge memory = region ? region->charge() : nullptr;
    if (!memory) throw Refusal{GL_OUT_OF_MEMORY};

    context.errors.latch();
    const GLuint buffer = Subject{target}.identify(context).name;
    context.gl.BindBuffer(kPinning, buffer);
    wrap::BufferStorage(context, kPinning, size, region->bytes().data(), flags);
    context.gl.BindBuffer(kPinning, 0);
    const wire::Outcome outcome = context.outcome();
    if (!outcome.failed) {
        Subject{target}.store(context)->borrow(memory, region);
        context.group.regions.add(key, std::move(region));
    }
    answer::StoreInRegion(call, outcome);
}

void decode::ReleaseRegion(Context& context, Call& /*call*/, wire::RegionKey key) {
    std::shared_ptr<Region> region = context.group.regions.take(key);
    if (!region) return;
    region->end_charge();
    const Unobserved unobserved(context);
    context.retiring_regions.emplace_back(context.gl.FenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0),
                                          std::move(region));
    let_go_of_idle_regions(context);
}

void decode::WriteRegion(Context& context, Call& /*call*/, wire::RegionKey key,
                         std::uint64_t offset, GuestBytes bytes) {
    const std::shared_ptr<Region> region = context.group.regions.find(key);
    if (!region || bytes.size() == 0) return;  // This host's driver may have refused it.
    if (Size(offset) + bytes.size() > region->bytes().size())
        throw ProtocolError("it writes outside of the region");
    // The fences that the program waited for, before it wrote, are not in the capture.
    context.gl.Finish();
    std::memcpy(region->bytes().data() + offset, bytes.data(), bytes.size());
}

}  // namespace goldpipe::host
