#include "guest_encoder/gl/context.h"

#include "guest_encoder/gl/calls.h"
#include "transport/api/word_list.h"
#include "transport/guest/stream_pool.h"
#include "transport/guest/trace.h"

namespace goldpipe::guest {
namespace {

/// Programs keep glGetString's pointers after the context has gone, which drivers let them do.
/// The EGL driver's lock guards the set, since only eglMakeCurrent gets here.
const std::string* keep_for_ever(std::string text) {
    static auto* const kept = new std::set<std::string>;

    return &*kept->insert(std::move(text)).first;
}

}  // namespace

Context::Context(std::shared_ptr<ShareGroup> share_group, bool reports_errors)
    : group(std::move(share_group)), identity{.reports_errors = reports_errors} {
    bound.vertex_array = &vertex_arrays[0];
    bound.textures.resize(1);
}

void Context::attach(Stream& thread_stream, Drawable* draw_surface) {
    stream = &thread_stream;
    drawable = draw_surface;
    setters_ = {};
    last_map = {};
    forecast.changed_outside_gl();
    if (identity.version == 0) describe();
}

void Context::describe() {
    auto [version, texts] = message::DescribeContext(*this);
    texts.resize(wire::kContextStrings.size());

    for (std::size_t i = 0; i < texts.size(); ++i) {
        std::string& text = texts[i];
        if (wire::kContextStrings[i] == GL_RENDERER)
            text = (route() == Route::kSoftware ? "goldpipe software (" : "goldpipe (") +
                   text.append(")");
        if (wire::kContextStrings[i] == GL_EXTENSIONS) {
            // A newer host may know extensions that this guest does not.
            std::vector<std::string> names = split_words(text);
            std::erase_if(names,
                          [](const auto& name) { return !contains(kKnownExtensions, name); });
            for (const std::string& name : names)
                identity.extensions.push_back(keep_for_ever(name));
            text = join_words(names);
        }
        identity.strings[i] = keep_for_ever(text);
    }

    fetch_state(StateMirror::names());
    identity.version = version;
    identity.attribute_count = std::min<GLuint>(mirror.integer(GL_MAX_VERTEX_ATTRIBS), kSlotCount);
    identity.texture_unit_count = mirror.integer(
        identity.is_es1() ? GL_MAX_TEXTURE_UNITS : GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
    identity.largest_image_side = std::max(
        {mirror.integer(GL_MAX_TEXTURE_SIZE), mirror.integer(GL_MAX_CUBE_MAP_TEXTURE_SIZE),
         mirror.integer(GL_MAX_3D_TEXTURE_SIZE), mirror.integer(GL_MAX_ARRAY_TEXTURE_LAYERS)});

    mirror.set(GL_NUM_EXTENSIONS, {static_cast<GLint>(identity.extensions.size())});
    mirror.set(GL_MAX_VERTEX_ATTRIBS, {static_cast<GLint>(identity.attribute_count)});
    debug.is_enabled = (mirror.integer(GL_CONTEXT_FLAGS) & GL_CONTEXT_FLAG_DEBUG_BIT) != 0;
    if (!identity.is_robust) {
        mirror.set(GL_CONTEXT_FLAGS,
                   {mirror.integer(GL_CONTEXT_FLAGS) & ~GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT});
        mirror.set(GL_CONTEXT_ROBUST_ACCESS_KHR, {GL_FALSE});
    }
    if (!identity.reports_errors) {
        mirror.set(GL_CONTEXT_FLAGS,
                   {mirror.integer(GL_CONTEXT_FLAGS) | GL_CONTEXT_FLAG_NO_ERROR_BIT_KHR});
    }
}

void Context::fetch_state(std::span<const GLenum> state_names) {
    mirror.learn(message::FetchState(*this, state_names));
}

void Context::catch_up() {
    // A traced context is always behind, since that is the path on which a call leaves its name.
    noticed_marks_ = trace::is_on ? ~std::uint64_t{0} : mark_count.load();
    if (stream->is_lost()) {
        is_lost = true;
    } else if (group->is_on_timeline) {
        stream->await_marks();
    }
}

void Context::join_timeline() const {
    group->is_on_timeline = true;
    stream->await_marks();
}

void Context::pace() {
    stream->pace();
    // The program may make no further call, and a callback can run only as one returns.
    if (debug.is_listening()) expect_debug_messages();
}

void Context::lose(const std::exception& cause) noexcept {
    is_lost = true;
    report_lost_host(cause);
}

const std::shared_ptr<Buffer>& Context::buffer_binding(GLenum target) {
    static const auto* const none = new std::shared_ptr<Buffer>;
    if (target == GL_ELEMENT_ARRAY_BUFFER) return bound.vertex_array->element_buffer;
    const auto position = find_target(kBufferTargets, target);
    if (!position) return *none;

    if (bound.doubtful_buffers[*position] && bound.buffers[*position]) {
        GLint name = 0;
        encode::GetIntegerv(*this, kBufferTargets[*position].query, &name);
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
