#include "guest_encoder/gl/context.h"

#include "guest_encoder/gl/calls.h"
#include "transport/guest/trace.h"

namespace goldpipe::guest {

Context::Context(std::shared_ptr<ShareGroup> share_group, bool is_desktop, bool reports_errors,
                 FindImage find_image)
    : kind{is_desktop ? Profile::kCompatibility : Profile::kEs},
      group(std::move(share_group)),
      identity{.reports_errors = reports_errors},
      find_image_(find_image) {
    bound.vertex_array = &vertex_arrays[0];
    bound.textures.resize(1);
}

void Context::attach(Stream& thread_stream, Drawable* draw_surface, Drawable* read_surface) {
    stream = &thread_stream;
    queries.move_to(thread_stream);
    drawable = draw_surface;
    readable = read_surface;
    end_frame();
    if (!group->is_shared) group->unmarked = this;
    if (trace::is_on) noticed_news_ = ~std::uint64_t{0};
    setters_ = {};
    last_map = {};
    forecast.changed_outside_gl();
    if (kind.version == 0) describe();
    front.attach(*this);
}

void Context::fetch_state(std::span<const GLenum> state_names) {
    mirror.learn(message::FetchState(*this, state_names));
}

GLint Context::state(GLenum name) {
    const StateMirror::Value* const value = mirror.find(name);
    if (value != nullptr && !value->has_integers) fetch_state({&name, 1});
    return mirror.integer(name);
}

GLuint Context::ask(GLenum name) {
    GLint value = 0;
    encode::GetIntegerv(*this, name, &value);
    return static_cast<GLuint>(value);
}

void Context::catch_up() {
    // A traced context is always behind, since that is the path on which a call leaves its name.
    noticed_news_ = trace::is_on ? ~std::uint64_t{0} : news_count.load();
    if (stream->is_lost()) {
        is_lost = true;
    } else if (group->is_shared) {
        stream->await(*group->timeline);
    }
}

void Context::begin_frame(Touches touched) {
    if (!would_begin_frame(touched)) return;
    const Uncancellable uncancellable;
    if (is_first_draw(touched)) {
        std::exchange(untouched_draw_, nullptr)->begin_frame();
        front.note_drawing(*this);
    }
    if (is_first_read(touched)) std::exchange(untouched_read_, nullptr)->begin_frame();
}

void Context::mark() const {
    stream->mark(*group->timeline);
    note_mark();
}

void Context::note_mark() const {
    const Context* self = this;
    if (group->unmarked == self && group->is_shared)
        group->unmarked.compare_exchange_strong(self, nullptr);
}

std::shared_ptr<const SharedImage> Context::join_image(std::uint32_t handle) const {
    std::shared_ptr<const SharedImage> image = find_image_(handle);
    if (!image) return nullptr;
    group->is_shared = true;
    group->timeline->share(*image->picture);
    stream->await(*group->timeline);
    return image;
}

void Context::announce_use(const SharedImage* image) const {
    if (image != nullptr) stream->mark_all({image->uses.get(), group->timeline.get()});
}

void Context::note_wait() {
    queries.note_wait();
    const std::lock_guard lock(group->mutex);
    group->sync_signals.clear();
}

void Context::pace(Timeline* drawn) {
    if (!filled_buffers.empty()) read_ahead(*this);
    queries.poll(*stream);
    stream->pace({group->timeline.get(), drawn});
    note_mark();
    // The program may make no further call, and a callback can run only as one returns.
    if (debug.is_listening()) expect_debug_messages();
}

const std::shared_ptr<Buffer>& Context::buffer_binding(GLenum target) {
    static const auto* const none = new std::shared_ptr<Buffer>;
    if (target == GL_ELEMENT_ARRAY_BUFFER) return bound.vertex_array->element_buffer;
    const auto position = find_target(kBufferTargets, target);
    if (!position) return *none;

    if (bound.doubtful_buffers[*position] && bound.buffers[*position]) {
        const GLuint name = ask(kBufferTargets[*position].query);
        set_buffer_binding(target, name != 0 ? bound.buffers[*position] : nullptr);
    }
    return bound.buffers[*position];
}

void Context::set_buffer_binding(GLenum target, std::shared_ptr<Buffer> buffer) {
    if (target == GL_ELEMENT_ARRAY_BUFFER) {
        bound.vertex_array->element_buffer = std::move(buffer);
    } else if (const auto position = find_target(kBufferTargets, target)) {
        bound.buffers[*position] = std::move(buffer);
        bound.doubtful_buffers.reset(*position);
    }
}

}  // namespace goldpipe::guest
