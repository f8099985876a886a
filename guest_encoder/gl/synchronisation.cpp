// Flushes and fences: the points at which other threads may come to rely on this one's commands.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/object_names.h"
#include "guest_encoder/gl/payloads.h"

namespace goldpipe::guest {
namespace {

/// Each takes a descriptor.
constexpr std::size_t kMostSignals = 64;

/// Many programs wait for an earlier frame's fence in each frame. With a signal of its own, that
/// wait is no round trip, which would drain all the later frames too.
void add_signal(Context& context, GLuint sync) {
    ShareGroup& group = *context.group;
    std::unique_lock lock(group.mutex);
    if (group.sync_signals.size() >= kMostSignals) return;
    lock.unlock();
    Fence signal = context.stream->fence_after();
    lock.lock();
    group.sync_signals[sync] = std::move(signal);
}

GLenum wait_for(const Fence& signal, std::chrono::nanoseconds timeout) {
    if (signal.has_signalled()) return GL_ALREADY_SIGNALED;
    return signal.wait(timeout) ? GL_CONDITION_SATISFIED : GL_TIMEOUT_EXPIRED;
}

}  // namespace

void api::Flush(Context& context) {
    encode::Flush(context);
    context.forecast.cannot_fail();
    context.forecast.leaves_draws_valid();
    context.front.show(context);
    context.pace();
    if (cpu_reads_render_targets.load(std::memory_order_relaxed)) context.stream->drain();
    if (context.drawable != nullptr) context.drawable->flushed();
}

void api::Finish(Context& context) {
    context.front.show(context);
    if (!context.filled_buffers.empty()) read_ahead(context);
    encode::Finish(context);
    context.note_wait();
    context.gpu_clock.forget();
    context.reset_watch.forget();
    if (context.drawable != nullptr) context.drawable->finished();
}

GLsync api::FenceSync(Context& context, GLenum condition, GLbitfield flags) {
    if (!context.filled_buffers.empty()) read_ahead(context);
    const GLuint name = choose_name(context, ObjectKind::kSync);
    const bool is_certain = context.kind.is_at_least(30, 32) &&
                            condition == GL_SYNC_GPU_COMMANDS_COMPLETE && flags == 0;
    if (!context.attempt(is_certain, [&] { encode::FenceSync(context, name, condition, flags); })) {
        forget_names(context, ObjectKind::kSync, 1, &name);
        return nullptr;
    }
    context.mark();
    if (context.group->waits_for_fences) add_signal(context, name);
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
    group.waits_for_fences = true;
    const GLuint name = number_of(sync);
    std::unique_lock lock(group.mutex);
    if ((flags & ~GL_SYNC_FLUSH_COMMANDS_BIT) == 0 && group.signalled_syncs.contains(name)) {
        return GL_ALREADY_SIGNALED;
    }
    const bool is_valid = (flags & ~GL_SYNC_FLUSH_COMMANDS_BIT) == 0 &&
                          context.names(ObjectKind::kSync).contains(name);
    const auto entry = group.sync_signals.find(name);
    const std::optional<Fence> signal =
        is_valid && entry != group.sync_signals.end() ? std::optional(entry->second) : std::nullopt;
    lock.unlock();

    // The host could not answer in time while a native fence holds the stream.
    std::chrono::nanoseconds left = timeout_of(timeout);
    if (is_valid && !signal && !context.stream->holds().wait(left)) return GL_TIMEOUT_EXPIRED;
    const GLenum status = signal ? wait_for(*signal, left)
                                 : encode::ClientWaitSync(context, sync, flags, left.count());
    lock.lock();
    if ((status == GL_ALREADY_SIGNALED || status == GL_CONDITION_SATISFIED) &&
        context.names(ObjectKind::kSync).contains(name)) {
        group.signalled_syncs.insert(name);
        group.sync_signals.erase(name);
        // The signals of earlier fences may still be on their way, and must not be waited for.
        if (!signal)
            std::erase_if(group.sync_signals, [&](const auto& each) { return each.first < name; });
        context.queries.note_wait();
    }
    return status;
}

void api::GetSynciv(Context& context, GLsync sync, GLenum name, GLsizei capacity, GLsizei* length,
                    GLint* values) {
    if (name != GL_SYNC_STATUS || capacity < 1 || values == nullptr || sync == nullptr ||
        !is_known_name(context, ObjectKind::kSync, number_of(sync))) {
        return encode::GetSynciv(context, sync, name, capacity, length, values);
    }
    *values =
        ClientWaitSync(context, sync, 0, 0) == GL_TIMEOUT_EXPIRED ? GL_UNSIGNALED : GL_SIGNALED;
    if (length != nullptr) *length = 1;
}

}  // namespace goldpipe::guest
