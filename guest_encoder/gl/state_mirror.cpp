#include "guest_encoder/gl/state_mirror.h"

#include "transport/api/pixel_layout.h"
#include "transport/api/tables.h"
#include "transport/api/targets.h"
#include "transport/api/word_list.h"

namespace goldpipe::guest {
namespace {

constexpr std::initializer_list<GLenum> kCapabilities{GL_BLEND,
                                                      GL_CULL_FACE,
                                                      GL_DEBUG_OUTPUT_SYNCHRONOUS,
                                                      GL_DEPTH_TEST,
                                                      GL_DITHER,
                                                      GL_POLYGON_OFFSET_FILL,
                                                      GL_PRIMITIVE_RESTART_FIXED_INDEX,
                                                      GL_RASTERIZER_DISCARD,
                                                      GL_SAMPLE_ALPHA_TO_COVERAGE,
                                                      GL_SAMPLE_COVERAGE,
                                                      GL_SCISSOR_TEST,
                                                      GL_STENCIL_TEST};

constexpr std::initializer_list<GLenum> kDesktopCapabilities{GL_DEPTH_CLAMP,
                                                             GL_FRAMEBUFFER_SRGB,
                                                             GL_LINE_SMOOTH,
                                                             GL_MULTISAMPLE,
                                                             GL_PRIMITIVE_RESTART,
                                                             GL_PROGRAM_POINT_SIZE,
                                                             GL_TEXTURE_CUBE_MAP_SEAMLESS};
/// Mesa answers for these in the core profile too, where they cannot be set.
constexpr std::initializer_list<GLenum> kCompatibilityCapabilities{
    GL_ALPHA_TEST, GL_COLOR_MATERIAL, GL_FOG, GL_LIGHTING, GL_NORMALIZE};

/// Every call that changes one of these is in render_state.cpp, or under [forgets] in calls.toml.
constexpr std::initializer_list<GLenum> kRenderState{GL_BLEND_COLOR,
                                                     GL_BLEND_DST_ALPHA,
                                                     GL_BLEND_DST_RGB,
                                                     GL_BLEND_EQUATION_ALPHA,
                                                     GL_BLEND_EQUATION_RGB,
                                                     GL_BLEND_SRC_ALPHA,
                                                     GL_BLEND_SRC_RGB,
                                                     GL_COLOR_CLEAR_VALUE,
                                                     GL_COLOR_WRITEMASK,
                                                     GL_CULL_FACE_MODE,
                                                     GL_DEPTH_CLEAR_VALUE,
                                                     GL_DEPTH_FUNC,
                                                     GL_DEPTH_RANGE,
                                                     GL_DEPTH_WRITEMASK,
                                                     GL_FRONT_FACE,
                                                     GL_LINE_WIDTH,
                                                     GL_PRIMITIVE_RESTART_INDEX,
                                                     GL_SCISSOR_BOX,
                                                     GL_STENCIL_BACK_FAIL,
                                                     GL_STENCIL_BACK_FUNC,
                                                     GL_STENCIL_BACK_PASS_DEPTH_FAIL,
                                                     GL_STENCIL_BACK_PASS_DEPTH_PASS,
                                                     GL_STENCIL_BACK_VALUE_MASK,
                                                     GL_STENCIL_BACK_WRITEMASK,
                                                     GL_STENCIL_CLEAR_VALUE,
                                                     GL_STENCIL_FAIL,
                                                     GL_STENCIL_FUNC,
                                                     GL_STENCIL_PASS_DEPTH_FAIL,
                                                     GL_STENCIL_PASS_DEPTH_PASS,
                                                     GL_STENCIL_VALUE_MASK,
                                                     GL_STENCIL_WRITEMASK,
                                                     GL_VIEWPORT};

/// Constants, beside the GL_MAX_* limits.
constexpr std::initializer_list<GLenum> kConstants{GL_ALIASED_LINE_WIDTH_RANGE,
                                                   GL_ALIASED_POINT_SIZE_RANGE,
                                                   GL_CONTEXT_FLAGS,
                                                   GL_CONTEXT_PROFILE_MASK,
                                                   GL_CONTEXT_ROBUST_ACCESS_KHR,
                                                   GL_MAJOR_VERSION,
                                                   GL_MINOR_VERSION,
                                                   GL_MIN_MAP_BUFFER_ALIGNMENT,
                                                   GL_NUM_COMPRESSED_TEXTURE_FORMATS,
                                                   GL_NUM_EXTENSIONS,
                                                   GL_NUM_PROGRAM_BINARY_FORMATS,
                                                   GL_NUM_SHADER_BINARY_FORMATS,
                                                   GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT,
                                                   GL_SUBPIXEL_BITS,
                                                   GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT};

/// The context itself tracks these exactly, as it does buffer and texture bindings and the pixel
/// stores. They are here so that it knows which of them are legal.
constexpr std::initializer_list<GLenum> kTracked{
    GL_ACTIVE_TEXTURE,           GL_CLIENT_ACTIVE_TEXTURE,    GL_CURRENT_PROGRAM,
    GL_DRAW_FRAMEBUFFER_BINDING, GL_READ_FRAMEBUFFER_BINDING, GL_RENDERBUFFER_BINDING,
    GL_VERTEX_ARRAY_BINDING};

bool is_same(const StateMirror::Value& one, const StateMirror::Value& other) {
    const auto parts = [](const StateMirror::Value& each) {
        return std::tie(each.integers, each.floats, each.has_integers, each.has_floats,
                        each.is_written);
    };
    return parts(one) == parts(other);
}

}  // namespace

std::vector<GLenum> StateMirror::names(ContextKind kind) {
    std::vector<GLenum> names(kLimitNames.begin(), kLimitNames.end());
    for (const auto& list : {kCapabilities, kRenderState, kConstants, kTracked}) {
        names.insert(names.end(), list);
    }
    for (const Target& target : kBufferTargets) names.push_back(target.query);
    for (const Target& target : kTextureTargets) names.push_back(target.query);
    for (const PixelStoreParameter& parameter : kPixelStoreParameters) {
        names.insert(names.end(), {parameter.unpack_name, parameter.pack_name});
    }
    if (kind.is_es()) return names;
    names.insert(names.end(), kDesktopCapabilities);
    if (kind.is_compatibility()) names.insert(names.end(), kCompatibilityCapabilities);
    for (const PixelStoreParameter& parameter : kBlockStoreParameters) {
        names.insert(names.end(), {parameter.unpack_name, parameter.pack_name});
    }
    return names;
}

bool StateMirror::is_capability(GLenum name) {
    return contains(kCapabilities, name) || contains(kDesktopCapabilities, name) ||
           contains(kCompatibilityCapabilities, name);
}

void StateMirror::learn(std::span<const wire::StateValue> values) {
    for (const wire::StateValue& value : values) values_[value.name] = {value};
}

GLint StateMirror::integer(GLenum name) const {
    const Value* const value = find(name);
    return value != nullptr ? value->integers[0] : 0;
}

void StateMirror::set(GLenum name, std::initializer_list<GLint> integers) {
    const auto entry = values_.find(name);
    if (entry == values_.end()) return;
    Value& value = entry.value();
    value.integers = {};
    value.floats = {};
    value.has_integers = value.has_floats = value.is_written = true;
    std::ranges::copy(integers, value.integers.begin());
    std::ranges::copy(integers, value.floats.begin());
}

void StateMirror::set_floats(GLenum name, std::initializer_list<GLfloat> floats) {
    const auto entry = values_.find(name);
    if (entry == values_.end()) return;
    Value& value = entry.value() = {.has_integers = false};
    std::ranges::copy(floats, value.floats.begin());
}

void StateMirror::forget(GLenum name) {
    const auto entry = values_.find(name);
    if (entry != values_.end()) entry.value() = {.has_integers = false, .has_floats = false};
}

StateMirror::Settings StateMirror::settings(std::span<const GLenum> names) const {
    Settings found;
    found.reserve(names.size());
    for (const GLenum name : names) {
        if (const Value* const value = find(name)) found.emplace_back(*value).name = name;
    }
    return found;
}

StateMirror::Settings StateMirror::settings() const {
    static constexpr auto kAll = [] {
        std::array<GLenum, kCapabilities.size() + kDesktopCapabilities.size() +
                               kCompatibilityCapabilities.size() + kRenderState.size()>
            all{};
        auto* next = all.begin();
        for (const auto& list :
             {kCapabilities, kDesktopCapabilities, kCompatibilityCapabilities, kRenderState})
            next = std::ranges::copy(list, next).out;
        return all;
    }();
    return settings(kAll);
}

void StateMirror::forget_settings() {
    for (const Value& value : settings()) forget(value.name);
}

void StateMirror::forget_changes(const Settings& earlier) {
    for (const Value& old : earlier) {
        const Value* const now = find(old.name);
        if (now != nullptr && !is_same(*now, old)) forget(old.name);
    }
}

void StateMirror::restore(const Settings& earlier, GLenum name) {
    const auto old = std::ranges::find(earlier, name, &Value::name);
    if (old != earlier.end()) values_[name] = *old;
}

}  // namespace goldpipe::guest
