#include "guest_encoder/egl/thread_state.h"

#include <pthread.h>

#include "guest_encoder/egl/driver.h"
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl/surface.h"
#include "transport/guest/stream_pool.h"

namespace goldpipe::guest::egl {
namespace {

thread_local ThreadState* this_threads_state = nullptr;

void end_thread(void* state) {
    const std::unique_ptr<ThreadState> owned(static_cast<ThreadState*>(state));
    const std::lock_guard lock(Driver::instance().mutex);
    owned->release();
    this_threads_state = nullptr;
}

/// A key's destructor, unlike a thread_local's, does not run ahead of the exit handlers.
pthread_key_t exit_key() {
    static const pthread_key_t key = [] {
        pthread_key_t created{};
        if (::pthread_key_create(&created, end_thread) != 0) throw std::bad_alloc();
        return created;
    }();
    return key;
}

wire::Handle handle_of(const HostObject* object) {
    return object != nullptr ? object->handle() : wire::Handle::kNone;
}

void set_owner(const Binding& binding, const ThreadState* owner) {
    if (binding.context) binding.context->owner = owner;
    if (binding.draw) binding.draw->owner = owner;
    if (binding.read) binding.read->owner = owner;
}

}  // namespace

ThreadState& ThreadState::get() {
    if (this_threads_state == nullptr) {
        const pthread_key_t key = exit_key();
        this_threads_state = new ThreadState;
        ::pthread_setspecific(key, this_threads_state);
    }
    return *this_threads_state;
}

const std::shared_ptr<Stream>& ThreadState::shared_stream() {
    if (!stream_ || stream_->is_lost()) stream_ = StreamPool::instance().take();
    return stream_;
}

void ThreadState::bind(Binding wanted) {
    const auto is_free = [this](const auto& object) {
        return !object || object->owner == nullptr || object->owner == this;
    };
    require(is_free(wanted.context) && is_free(wanted.draw) && is_free(wanted.read),
            EGL_BAD_ACCESS);
    require(!wanted.context || !wanted.context->is_lost(), EGL_CONTEXT_LOST);
    if (wanted == current_) return;
    if (current_.context && current_.context->is_lost()) {
        adopt({});
        if (!wanted.context) return;
    }
    for (Surface* const surface : {wanted.draw.get(), wanted.read.get()}) {
        if (surface != nullptr && surface->is_lost()) surface->recover();
    }

    const std::shared_ptr<Stream> held = shared_stream();
    Stream& own = *held;
    own.await_marks();
    if (current_.draw) current_.draw->flushed();
    if (wanted.draw && wanted.draw != current_.draw) wanted.draw->prepare();
    if (wanted.read && wanted.read != current_.read && wanted.read != wanted.draw)
        wanted.read->prepare();

    const wire::Binding handles{handle_of(wanted.context.get()), handle_of(wanted.draw.get()),
                                handle_of(wanted.read.get())};
    // Only the host knows which configs go together, but it need say so only once.
    if (!wanted.context ||
        wanted.context->has_been_bound_to(wanted.draw.get(), wanted.read.get())) {
        own.send(Op::kMakeCurrent, handles);
    } else {
        expect_success(own.request(Op::kTryMakeCurrent, handles));
    }
    own.mark();

    adopt(std::move(wanted));
    bound_stream_ = current_.context ? held : nullptr;
    if (current_.context) current_.context->attach(own, current_.draw.get(), current_.read.get());
    current_context = current_.context ? &current_.context->gl : nullptr;
}

void ThreadState::adopt(Binding binding) {
    current_context = nullptr;
    set_owner(current_, nullptr);
    set_owner(binding, this);
    current_ = std::move(binding);
    bound_stream_.reset();
}

void ThreadState::unbind() {
    try {
        bind({});
    } catch (const std::exception&) {
        adopt({});  // The host has gone.
    }
}

void ThreadState::release() {
    unbind();
    if (stream_) StreamPool::instance().give_back(std::move(stream_));
}

void ThreadState::flush_at_exit() noexcept {
    try {
        if (this_threads_state != nullptr && this_threads_state->stream_)
            this_threads_state->stream_->flush();
    } catch (const std::exception&) {
        // The host has gone first.
    }
}

void ThreadState::after_fork_in_child() {
    current_context = nullptr;
    if (this_threads_state == nullptr) return;
    Driver::instance().keep_inherited(
        std::shared_ptr<ThreadState>(std::exchange(this_threads_state, nullptr)));
    ::pthread_setspecific(exit_key(), nullptr);
}

}  // namespace goldpipe::guest::egl
