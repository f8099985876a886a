#include "guest_encoder/egl/thread_state.h"

#include <pthread.h>

#include <climits>

#include "guest_encoder/egl/driver.h"
#include "guest_encoder/egl/egl_context.h"
#include "guest_encoder/egl/surface.h"

namespace goldpipe::guest::egl {
namespace {

thread_local ThreadState* this_threads_state = nullptr;

wire::Handle handle_of(const HostObject* object) {
    return object != nullptr ? object->handle() : wire::Handle::kNone;
}

/// Calls `visit` with each of its objects.
void for_each_object(const Binding& binding, auto visit) {
    if (binding.context) visit(*binding.context);
    if (binding.draw) visit(*binding.draw);
    if (binding.read && binding.read != binding.draw) visit(*binding.read);
}

using BindingTimelines = std::array<std::shared_ptr<Timeline>, 3>;

/// The rest are null.
BindingTimelines timelines_of(const Binding& binding) {
    BindingTimelines timelines;
    for_each_object(binding, [next = timelines.begin()](const HostObject& each) mutable {
        *next++ = each.home().timeline;
    });
    return timelines;
}

bool overlap(const BindingTimelines& one, const BindingTimelines& other) {
    return std::ranges::any_of(one, [&](const auto& each) {
        return each && std::ranges::find(other, each) != other.end();
    });
}

}  // namespace

/// A key's destructor, unlike a thread_local's, does not run ahead of the exit handlers.
pthread_key_t ThreadState::exit_key() {
    static const pthread_key_t key = [] {
        pthread_key_t created{};
        if (::pthread_key_create(&created, end_thread) != 0) throw std::bad_alloc();
        return created;
    }();
    return key;
}

/// The program's own destructors may still draw, so this one asks to run again for as long as it
/// can. The very last round is left to the sanitizers, which end their record of the thread in it.
void ThreadState::end_thread(void* state) {
    auto* const self = static_cast<ThreadState*>(state);
    if (self->current_.context &&
        ++self->rounds_of_destructors_ < PTHREAD_DESTRUCTOR_ITERATIONS - 1) {
        ::pthread_setspecific(exit_key(), self);
        return;
    }
    const Uncancellable uncancellable;
    self->release();
    delete std::exchange(this_threads_state, nullptr);
}

ThreadState& ThreadState::get() {
    if (this_threads_state == nullptr) {
        const pthread_key_t key = exit_key();
        this_threads_state = new ThreadState;
        ::pthread_setspecific(key, this_threads_state);
    }
    return *this_threads_state;
}

std::shared_ptr<Stream> ThreadState::stream_for(Connection& connection, const Holds& inevitable) {
    const bool own_will_do = stream_ && &stream_->connection == &connection &&
                             stream_->holds().is_within(inevitable) &&
                             inevitable.is_within(stream_->holds());
    return own_will_do ? stream_ : connection.borrow(inevitable);
}

void ThreadState::bind(const Binding& wanted) {
    {
        const std::lock_guard lock(egl_lock);
        for_each_object(wanted, [this](const auto& each) {
            require(each.owner == nullptr || each.owner == this, EGL_BAD_ACCESS);
        });
        require(!wanted.context || !wanted.context->is_lost(), EGL_CONTEXT_LOST);
        for_each_object(wanted, [this](auto& each) { each.owner = this; });
    }
    if (wanted == current_) return;

    try {
        std::shared_ptr<Stream> stream = switch_on_host(wanted);
        adopt(wanted, std::move(stream));
    } catch (const std::exception&) {
        give_up(wanted);
        throw;
    }
    if (!current_.context) return;
    current_.context->attach(*stream_, current_.draw.get(), current_.read.get());
    current_context = &current_.context->gl;
}

std::shared_ptr<Stream> ThreadState::switch_on_host(const Binding& wanted) {
    const bool has_context = stream_ && !stream_->is_lost();
    if (has_context && current_.draw) {
        current_.context->gl.front.show(current_.context->gl);
        current_.draw->flushed();
    }
    for (Surface* const surface : {wanted.draw.get(), wanted.read.get()}) {
        if (surface != nullptr && surface->is_lost()) surface->recover();
    }
    if (wanted.draw && (wanted.draw != current_.draw || !has_context)) wanted.draw->prepare();
    if (wanted.read != wanted.draw && (wanted.read != current_.read || !has_context))
        wanted.read->prepare();

    const BindingTimelines old = timelines_of(current_);
    std::shared_ptr<Stream> next;
    if (wanted.context) {
        const BindingTimelines needed = timelines_of(wanted);
        Holds inevitable;
        for (const auto& timeline : needed) {
            if (timeline) inevitable.add(timeline->holds());
        }
        // A fence that one of the two contexts waits for is no reason for the other to.
        next = has_context && overlap(old, needed)
                   ? stream_
                   : stream_for(*wanted.context->home().connection, inevitable);
        for (const auto& timeline : needed) {
            if (timeline) next->await(*timeline);
        }

        const wire::Binding handles{handle_of(wanted.context.get()), handle_of(wanted.draw.get()),
                                    handle_of(wanted.read.get())};
        // Only the host knows which configs go together, but it need say so only once.
        if (wanted.context->has_been_bound_to(wanted.draw.get(), wanted.read.get())) {
            message::MakeCurrent(*next, handles);
        } else {
            expect_success(message::TryMakeCurrent(*next, handles));
        }
    }
    if (has_context) {
        if (next != stream_) message::MakeCurrent(*stream_, {});
        stream_->mark_all({old[0].get(), old[1].get(), old[2].get()});
        const Context* released = &current_.context->gl;
        released->group->unmarked.compare_exchange_strong(released, nullptr);
    }
    return next;
}

void ThreadState::give_up(const Binding& binding) const {
    const std::lock_guard lock(egl_lock);
    for_each_object(binding, [](auto& each) { each.owner = nullptr; });
    for_each_object(current_, [this](auto& each) { each.owner = this; });
}

void ThreadState::adopt(Binding binding, std::shared_ptr<Stream> stream) {
    current_context = nullptr;
    // The stream goes back first, so that the objects which end here can be destroyed on it.
    stream_ = std::move(stream);
    std::swap(current_, binding);
    give_up(binding);
}

void ThreadState::unbind() {
    try {
        bind({});
    } catch (const std::exception&) {
        adopt({}, nullptr);  // The host has gone.
    }
    Driver::instance().rest_if_unused();
}

void ThreadState::release() {
    bound_api = EGL_OPENGL_ES_API;
    unbind();
    if (const auto connection = Connection::if_open(drivers_route())) connection->trim();
}

void ThreadState::flush_at_exit() noexcept {
    try {
        if (this_threads_state != nullptr && this_threads_state->stream_)
            this_threads_state->stream_->flush();
    } catch (const std::exception&) {
        // The host has gone first.
    }
}

std::shared_ptr<void> ThreadState::after_fork_in_child() {
    current_context = nullptr;
    if (this_threads_state != nullptr) ::pthread_setspecific(exit_key(), nullptr);
    return std::shared_ptr<ThreadState>(std::exchange(this_threads_state, nullptr));
}

}  // namespace goldpipe::guest::egl
