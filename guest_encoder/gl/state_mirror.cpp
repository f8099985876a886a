#include "guest_encoder/gl/state_mirror.h"

#include "transport/api/opcodes.h"
#include "transport/api/pixel_layout.h"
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

/// Every call that changes one of these is in render_state.cpp, or under [forgets] in gles.toml.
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
                                                   GL_CONTEXT_ROBUST_ACCESS_KHR,
                                                   GL_MAJOR_VERSION,
                                                   GL_MINOR_VERSION,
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

}  // namespace

std::vector<GLenum> StateMirror::names() {
    std::vector<GLenum> names(kLimitNames.begin(), kLimitNames.end());
    for (const auto& list : {kCapabilities, kRenderState, kConstants, kTracked}) {
        names.insert(names.end(), list);
    }
    for (const Target& target : kBufferTargets) names.push_back(target.query);
    for (const Target& target : kTextureTargets) names.push_back(target.query);
    for (const PixelStoreParameter& parameter : kPixelStoreParameters) {
        names.insert(names.end(), {parameter.unpack_name, parameter.pack_name});
    }
    return names;
}

bool StateMirror::is_capability(GLenum name) {
    return contains(kCapabilities, name);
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
    Value& value = entry.value() = {.is_written = true};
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

}  // namespace goldpipe::guest
