// Links a program from a binary that the guest kept, or else makes one for it to keep. The binary
// is its format's enum, and then the driver's bytes.

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/holds.h"
#include "host_decoder/gl/precision.h"

namespace goldpipe::host {
namespace {

/// They wait for the guest to ask about their programs, which it may never do.
constexpr std::size_t kMostWaitingBinaries = 256;
constexpr GLint kLargestBinary = 4 << 20;

GLint property(const Context& context, GLuint program, GLenum name) {
    GLint value = 0;
    context.gl.GetProgramiv(program, name, &value);
    return value;
}

bool load(Context& context, GLuint program, std::span<const std::byte> binary) {
    if (binary.size() <= sizeof(GLenum)) return false;
    GLenum format = GL_NONE;
    std::memcpy(&format, binary.data(), sizeof(format));
    const Unobserved unobserved(context);
    context.gl.ProgramBinary(program, format, binary.data() + sizeof(format),
                             binary.size() - sizeof(format));
    return property(context, program, GL_LINK_STATUS) == GL_TRUE && !unobserved.failed();
}

std::vector<std::byte> save(Context& context, GLuint program) {
    const Unobserved unobserved(context);
    // A binary has no log, so a program with warnings is linked every time.
    if (property(context, program, GL_LINK_STATUS) != GL_TRUE ||
        property(context, program, GL_INFO_LOG_LENGTH) > 1)
        return {};
    const GLint size = property(context, program, GL_PROGRAM_BINARY_LENGTH);
    if (size <= 0 || size > kLargestBinary) return {};
    std::vector<std::byte> binary(sizeof(GLenum) + size);
    GLenum format = GL_NONE;
    context.gl.GetProgramBinary(program, size, nullptr, &format, binary.data() + sizeof(format));
    std::memcpy(binary.data(), &format, sizeof(format));
    return unobserved.failed() ? std::vector<std::byte>() : binary;
}

}  // namespace

void decode::LinkCached(Context& context, Call& call, GuestName name,
                        std::span<const std::byte> binary) {
    const GLuint program = context.objects.find(ObjectKind::kProgram, name);
    auto& waiting = context.new_binaries;
    waiting.erase(program);
    bool is_loaded = false;
    const bool has_linked = hold::link(
        context,
        [&] {
            is_loaded = load(context, program, binary);
            if (!is_loaded) context.gl.LinkProgram(program);
        },
        program);
    call.programs_from_cache += is_loaded;
    if (is_loaded) return;
    if (has_linked) relink_in_highp(context, program);
    if (waiting.size() == kMostWaitingBinaries) waiting.erase(waiting.begin());
    waiting[program] = save(context, program);
}

}  // namespace goldpipe::host
