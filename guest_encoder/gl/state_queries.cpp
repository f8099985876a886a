// glGet* and its kin, answered from what the guest knows wherever it can be.
#include "guest_encoder/gl/array_state.h"
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/lasting_text.h"

namespace goldpipe::guest {
namespace {

/// State that the context follows exactly.
std::optional<GLuint> tracked(Context& context, GLenum name) {
    const Bindings& bound = context.bound;
    switch (name) {
    case GL_ACTIVE_TEXTURE: return GL_TEXTURE0 + bound.texture_unit;
    case GL_CLIENT_ACTIVE_TEXTURE: return GL_TEXTURE0 + bound.client_texture_unit;
    case GL_CURRENT_PROGRAM: return bound.program ? bound.program->name : 0;
    case GL_DRAW_FRAMEBUFFER_BINDING: return bound.draw_framebuffer;
    case GL_READ_FRAMEBUFFER_BINDING: return bound.read_framebuffer;
    case GL_RENDERBUFFER_BINDING: return bound.renderbuffer;
    case GL_VERTEX_ARRAY_BINDING: return bound.vertex_array->name;
    default: break;
    }
    if (const auto position = find_target(kTextureTargets, name, &Target::query)) {
        return bound.textures[bound.texture_unit][*position];
    }
    if (const auto position = find_target(kBufferTargets, name, &Target::query)) {
        const Buffer* const buffer = context.bound_buffer(kBufferTargets[*position].name);
        return buffer != nullptr ? buffer->name : 0;
    }
    if (const GLint* const stored = context.stores.find(name)) return *stored;
    return std::nullopt;
}

/// False if the host has to answer.
template <typename T>
bool answer(Context& context, GLenum name, T* values) {
    constexpr bool kIsBoolean = std::is_same_v<T, GLboolean>;
    constexpr bool kUsesFloats = kIsBoolean || std::is_same_v<T, GLfloat>;
    const auto convert = [](auto value) { return static_cast<T>(kIsBoolean ? value != 0 : value); };

    if (values == nullptr) return false;
    const StateMirror::Value* const value = context.mirror.find(name);
    const std::optional<GLuint> known = value == nullptr      ? context.front.query(context, name)
                                        : value->is_untracked ? std::nullopt
                                                              : tracked(context, name);
    if (known) {
        if (*known == kUnknownTexture) return false;
        *values = convert(*known);
        return true;
    }
    if (value == nullptr) return false;
    value->is_untracked = true;

    if (!(kUsesFloats ? value->has_floats : value->has_integers)) {
        // Whether desktop GL clamps these depends on other state.
        if (context.kind.is_desktop() && (name == GL_COLOR_CLEAR_VALUE || name == GL_BLEND_COLOR))
            return false;
        context.fetch_state({&name, 1});
    }
    const int count = value_count(context.kind, name);
    if constexpr (kUsesFloats) {
        std::transform(value->floats.begin(), value->floats.begin() + count, values, convert);
    } else {
        std::copy_n(value->integers.begin(), count, values);
    }
    return true;
}

/// Whether the guest's 32-bit value is the whole of the 64-bit one.
bool is_narrow(const Context& context, GLenum name) {
    const StateMirror::Value* const value = context.mirror.find(name);
    if (value == nullptr) return context.front.query(context, name).has_value();
    if (!value->has_integers) return false;
    for (std::size_t i = 0; i < value->integers.size(); ++i) {
        if (static_cast<double>(value->integers[i]) != value->floats[i]) return false;
    }
    return true;
}

const GLubyte* as_gl_string(const std::string* text) {
    return reinterpret_cast<const GLubyte*>(text->c_str());
}

/// One that may change, or that few programs want. Null if the call fails.
const GLubyte* fetch_string(Context& context, GLenum name, std::int64_t index) {
    std::string text;
    const bool succeeded =
        context.attempt(false, [&] { text = message::FetchString(context, name, index); });
    return succeeded ? as_gl_string(keep_for_ever(std::move(text))) : nullptr;
}

}  // namespace

void api::GetDoublev(Context& context, GLenum name, GLdouble* values) {
    if (context.kind.is_desktop() && is_narrow(context, name) && answer(context, name, values))
        return;
    encode::GetDoublev(context, name, values);
}

void api::GetBooleanv(Context& context, GLenum name, GLboolean* values) {
    if (!answer(context, name, values)) encode::GetBooleanv(context, name, values);
}

void api::GetFloatv(Context& context, GLenum name, GLfloat* values) {
    if (!answer(context, name, values)) encode::GetFloatv(context, name, values);
}

void api::GetIntegerv(Context& context, GLenum name, GLint* values) {
    if (!answer(context, name, values)) encode::GetIntegerv(context, name, values);
}

void api::GetInteger64v(Context& context, GLenum name, GLint64* values) {
    if (context.kind.is_at_least(30, 32) && is_narrow(context, name) &&
        answer(context, name, values))
        return;
    if (name != GL_TIMESTAMP || values == nullptr)
        return encode::GetInteger64v(context, name, values);
    if (const std::optional<GLint64> time = context.gpu_clock.estimate(GpuClock::Clock::now())) {
        *values = *time;
        return;
    }
    encode::GetInteger64v(context, name, values);
    if (context.forecast.doubts() == 0) context.gpu_clock.set(*values, GpuClock::Clock::now());
}

GLboolean api::IsEnabled(Context& context, GLenum capability) {
    GLboolean is_enabled = GL_FALSE;
    if (StateMirror::is_capability(capability) && answer(context, capability, &is_enabled))
        return is_enabled;
    return encode::IsEnabled(context, capability);
}

const GLubyte* api::GetString(Context& context, GLenum name) {
    for (std::size_t i = 0; i < wire::kContextStrings.size(); ++i) {
        const std::string* const text = context.identity.strings[i];
        if (wire::kContextStrings[i] == name &&
            (name == GL_EXTENSIONS ? !context.kind.is_core() : !text->empty())) {
            return as_gl_string(text);
        }
    }
    if (name == GL_PROGRAM_ERROR_STRING_ARB && context.kind.is_desktop())
        return fetch_string(context, name, -1);
    encode::GetString(context, name);
    return nullptr;
}

const GLubyte* api::GetStringi(Context& context, GLenum name, GLuint index) {
    const std::vector<const std::string*>& extensions = context.identity.extensions;
    if (name == GL_EXTENSIONS && index < extensions.size() && context.kind.version >= 30) {
        return as_gl_string(extensions[index]);
    }
    if (name != GL_EXTENSIONS && context.kind.is_desktop())
        return fetch_string(context, name, index);
    // The host's own list is longer than the guest's.
    encode::GetStringi(context, name, std::numeric_limits<GLuint>::max());
    return nullptr;
}

void api::GetPointerv(Context& context, GLenum name, void** pointer) {
    const auto send = [&] { encode::GetPointerv(context, name, pointer); };
    if (!context.attempt(true, {Op::kGetPointerv, name, 0}, send) || pointer == nullptr) return;

    const unsigned slot = named_slot(context.kind, &NamedArray::pointer_query, name,
                                     context.bound.client_texture_unit);
    const void* found = nullptr;
    if (slot < kSlotCount)
        found = refresh(context, *context.bound.vertex_array).slots[slot].pointer;
    if (name == GL_SELECTION_BUFFER_POINTER) found = context.mode_buffers.selection.data();
    if (name == GL_FEEDBACK_BUFFER_POINTER) found = context.mode_buffers.feedback.data();
    if (name == GL_DEBUG_CALLBACK_FUNCTION) found = reinterpret_cast<void*>(context.debug.function);
    if (name == GL_DEBUG_CALLBACK_USER_PARAM) found = context.debug.argument;
    *pointer = const_cast<void*>(found);
}

/// GL leaves `residences` alone if all are resident.
GLboolean api::AreTexturesResident(Context& context, GLsizei count, const GLuint* textures,
                                   GLboolean* residences) {
    const std::span outputs(residences, residences != nullptr ? std::max(count, 0) : 0);
    std::vector<GLboolean> answers(outputs.begin(), outputs.end());
    const GLboolean are_all = encode::AreTexturesResident(context, count, textures, answers.data());
    if (are_all == GL_FALSE) std::ranges::copy(answers, outputs.begin());
    return are_all;
}

}  // namespace goldpipe::guest
