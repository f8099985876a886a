// Flushes and fences: the points at which other threads may come to rely on this one's commands.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/object_names.h"
#include "guest_encoder/gl/payloads.h"

namespace goldpipe::guest {

void api::Flush(Context& context) {
    if (cpu_reads_render_targets.load(std::memory_order_relaxed)) return Finish(context);
    encode::Flush(context);
    context.forecast.cannot_fail();
    context.forecast.leaves_draws_valid();
    context.pace();
    if (context.drawable != nullptr) context.drawable->flushed();
}

void api::Finish(Context& context) {
    encode::Finish(context);
    if (context.drawable != nullptr) context.drawable->finished();
}

GLsync api::FenceSync(Context& context, GLenum condition, GLbitfield flags) {
    const GLuint name = choose_name(context, ObjectKind::kSync);
    const bool is_certain =
        context.identity.version >= 30 && condition == GL_SYNC_GPU_COMMANDS_COMPLETE && flags == 0;
    if (!context.attempt(is_certain, [&] { encode::FenceSync(context, name, condition, flags); })) {
        forget_names(context, ObjectKind::kSync, 1, &name);
        return nullptr;
    }
    context.mark();
    return reinterpret_cast<GLsync>(std::uintptr_t{name});
}

void api::DeleteSync(Context& context, GLsync sync) {
    encode::DeleteSync(context, sync);
    const GLuint name = number_of(sync);
    forget_names(context, ObjectKind::kSync, 1, &name);
}

void api::WaitSync(Context& context, GLsync sync, GLbitfield flags, GLuint64 timeout) {
    encode::WaitSync(context, sync, flags, timeout);
    context.announce();  // Another thread may delete the fence as soon as this returns.
}

GLenum api::ClientWaitSync(Context& context, GLsync sync, GLbitfield flags, GLuint64 timeout) {
    if (context.is_lost) return GL_ALREADY_SIGNALED;  // Or the program would wait for ever.

    ShareGroup& group = *context.group;
    const GLuint name = number_of(sync);
    std::unique_lock lock(group.mutex);
    if ((flags & ~GL_SYNC_FLUSH_COMMANDS_BIT) == 0 && group.signalled_syncs.contains(name)) {
        return GL_ALREADY_SIGNALED;
    }
    const bool is_valid = (flags & ~GL_SYNC_FLUSH_COMMANDS_BIT) == 0 &&
                          context.names(ObjectKind::kSync).contains(name);
    lock.unlock();

    // The host could not answer in time while a native fence holds the stream.
    std::chrono::nanoseconds left = timeout_of(timeout);
    if (is_valid && !context.stream->holds().wait(left)) return GL_TIMEOUT_EXPIRED;
    const GLenum status = encode::ClientWaitSync(context, sync, flags, left.count());
    lock.lock();
    if ((status == GL_ALREADY_SIGNALED || status == GL_CONDITION_SATISFIED) &&
        context.names(ObjectKind::kSync).contains(name)) {
        group.signalled_syncs.insert(name);
    }
    return status;
}

}  // namespace goldpipe::guest
