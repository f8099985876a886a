// The setters of mirrored state. Each knows a range of arguments that every driver accepts and
// stores unchanged. Outside it, the mirror forgets the value.
#include "guest_encoder/gl/array_state.h"
#include "guest_encoder/gl/calls.h"

namespace goldpipe::guest {
namespace {

/// The mirror keeps a float beside each integer, and up to here the two are the same number.
constexpr GLuint kLargestExact = 1 << 24;

struct Setting {
    GLenum name;
    GLuint value;
};

void store(Context& context, bool is_certain, Setting setting) {
    if (!is_certain || setting.value > kLargestExact) return context.mirror.forget(setting.name);
    context.mirror.set(setting.name, {static_cast<GLint>(setting.value)});
}

void update(Context& context, bool is_certain, std::initializer_list<Setting> settings) {
    if (is_certain) context.forecast.cannot_fail();
    for (const Setting setting : settings) store(context, is_certain, setting);
}

/// For values that drivers may clamp to [0, 1].
void update_fractions(Context& context, GLenum name, std::initializer_list<GLfloat> values) {
    if (context.mirror.find(name) == nullptr) return;
    context.forecast.cannot_fail();
    context.forecast.leaves_draws_valid();
    if (std::ranges::all_of(values, [](GLfloat value) { return value >= 0 && value <= 1; })) {
        context.mirror.set_floats(name, values);
    } else {
        context.mirror.forget(name);
    }
}

template <auto Encode>
void set_box(Context& context, GLenum name, GLint x, GLint y, GLsizei width, GLsizei height) {
    if (context.mirror.holds(name, {x, y, width, height})) return;
    const bool is_valid = width >= 0 && height >= 0;
    context.send_setter(is_valid, name, [&] { Encode(context, x, y, width, height); });
    context.forecast.leaves_draws_valid();
    if (!is_valid) return;
    context.forecast.cannot_fail();

    const StateMirror::Value* const limits = context.mirror.find(GL_MAX_VIEWPORT_DIMS);
    const GLint limit = limits != nullptr ? std::min(limits->integers[0], limits->integers[1]) : 0;
    if (std::min(x, y) > -limit && std::max({x, y, width, height}) < limit) {
        context.mirror.set(name, {x, y, width, height});
    } else {
        context.mirror.forget(name);
    }
}

template <auto Encode>
void set_capability(Context& context, GLenum name, bool is_enabled) {
    const bool is_known = StateMirror::is_capability(name) && context.mirror.find(name) != nullptr;
    if (is_known && context.mirror.holds(name, {is_enabled})) return;
    if (!is_known && context.kind.has_fixed_function() && is_client_state(name)) {
        if (context.lists.is_rehearsing())
            return note_reshaped(context, context.bound.vertex_array->name);
        return (is_enabled ? api::EnableClientState : api::DisableClientState)(context, name);
    }
    // Some of ES 1.1's change other state as well.
    context.send_setter(is_known && !context.kind.is_es1(), name, [&] { Encode(context, name); });
    if (context.kind.has_fixed_function())
        context.fixed_function.set(name, context.bound.texture_unit, is_enabled);
    if (name == GL_DEBUG_OUTPUT) {
        context.debug.is_enabled = is_enabled;
        context.review_debug_output();
    }
    if (is_known) update(context, true, {{name, is_enabled}});
}

void note_indexed(Context& context, GLenum name, GLuint index, bool is_enabled) {
    if (StateMirror::is_capability(name)) return context.mirror.forget(name);
    // EXT_direct_state_access enables textures by their unit.
    if (context.kind.is_compatibility() && name != GL_VERTEX_PROGRAM_ARB &&
        name != GL_FRAGMENT_PROGRAM_ARB && name != GL_FRAGMENT_SHADER_ATI) {
        context.fixed_function.set(name, index, is_enabled);
    }
}

bool is_blend_factor(GLenum factor) {
    return factor <= GL_ONE || (factor >= GL_SRC_COLOR && factor <= GL_ONE_MINUS_DST_COLOR) ||
           (factor >= GL_CONSTANT_COLOR && factor <= GL_ONE_MINUS_CONSTANT_ALPHA);
}

template <typename Send>
void set_blend_factors(Context& context, std::array<GLenum, 4> factors, Send send) {
    const std::initializer_list<Setting> settings{{GL_BLEND_SRC_RGB, factors[0]},
                                                  {GL_BLEND_DST_RGB, factors[1]},
                                                  {GL_BLEND_SRC_ALPHA, factors[2]},
                                                  {GL_BLEND_DST_ALPHA, factors[3]}};
    if (std::ranges::all_of(settings, [&](Setting each) {
            return context.mirror.holds(each.name, {static_cast<GLint>(each.value)});
        })) {
        return;
    }
    const bool is_certain = !context.kind.is_es1() && std::ranges::all_of(factors, is_blend_factor);
    context.send_setter(is_certain, GL_BLEND_SRC_RGB, send);
    update(context, is_certain, settings);
}

void update_blend_equations(Context& context, GLenum colour, GLenum alpha) {
    const auto is_basic = [](GLenum mode) {
        return mode == GL_FUNC_ADD || mode == GL_FUNC_SUBTRACT || mode == GL_FUNC_REVERSE_SUBTRACT;
    };
    update(context, !context.kind.is_es1() && is_basic(colour) && is_basic(alpha),
           {{GL_BLEND_EQUATION_RGB, colour}, {GL_BLEND_EQUATION_ALPHA, alpha}});
}

bool is_comparison(GLenum function) {
    return function >= GL_NEVER && function <= GL_ALWAYS;
}

bool is_face(GLenum face) {
    return face == GL_FRONT || face == GL_BACK || face == GL_FRONT_AND_BACK;
}

bool is_stencil_action(GLenum action) {
    return action == GL_ZERO || action == GL_INVERT || (action >= GL_KEEP && action <= GL_DECR) ||
           action == GL_INCR_WRAP || action == GL_DECR_WRAP;
}

struct StencilSetting {
    GLenum front_name;
    GLenum back_name;
    GLuint value;
};

void update_stencil(Context& context, GLenum face, bool is_certain,
                    std::initializer_list<StencilSetting> settings) {
    if (!is_face(face)) return;
    is_certain = is_certain && !context.kind.is_es1();
    if (is_certain) context.forecast.cannot_fail();
    for (const auto [front_name, back_name, value] : settings) {
        if (face != GL_BACK) store(context, is_certain, {front_name, value});
        if (face != GL_FRONT) store(context, is_certain, {back_name, value});
    }
}

void update_stencil_test(Context& context, GLenum face, GLenum function, GLuint mask) {
    update_stencil(context, face, is_comparison(function),
                   {{GL_STENCIL_FUNC, GL_STENCIL_BACK_FUNC, function},
                    {GL_STENCIL_VALUE_MASK, GL_STENCIL_BACK_VALUE_MASK, mask}});
}

void update_stencil_mask(Context& context, GLenum face, GLuint mask) {
    update_stencil(context, face, true, {{GL_STENCIL_WRITEMASK, GL_STENCIL_BACK_WRITEMASK, mask}});
}

void update_stencil_actions(Context& context, GLenum face, GLenum fail, GLenum depth_fail,
                            GLenum pass) {
    update_stencil(context, face,
                   std::ranges::all_of(std::array{fail, depth_fail, pass}, is_stencil_action),
                   {{GL_STENCIL_FAIL, GL_STENCIL_BACK_FAIL, fail},
                    {GL_STENCIL_PASS_DEPTH_FAIL, GL_STENCIL_BACK_PASS_DEPTH_FAIL, depth_fail},
                    {GL_STENCIL_PASS_DEPTH_PASS, GL_STENCIL_BACK_PASS_DEPTH_PASS, pass}});
}

}  // namespace

void api::Enable(Context& context, GLenum capability) {
    set_capability<encode::Enable>(context, capability, true);
}

void api::Disable(Context& context, GLenum capability) {
    set_capability<encode::Disable>(context, capability, false);
}

void api::Enablei(Context& context, GLenum capability, GLuint index) {
    encode::Enablei(context, capability, index);
    note_indexed(context, capability, index, true);
}

void api::Disablei(Context& context, GLenum capability, GLuint index) {
    encode::Disablei(context, capability, index);
    note_indexed(context, capability, index, false);
}

void api::PrimitiveRestartIndex(Context& context, GLuint index) {
    encode::PrimitiveRestartIndex(context, index);
    if (context.mirror.find(GL_PRIMITIVE_RESTART_INDEX) == nullptr) return;
    context.forecast.cannot_fail();
    context.mirror.set(GL_PRIMITIVE_RESTART_INDEX, {static_cast<GLint>(index)});
}

void api::Viewport(Context& context, GLint x, GLint y, GLsizei width, GLsizei height) {
    set_box<encode::Viewport>(context, GL_VIEWPORT, x, y, width, height);
}

void api::Scissor(Context& context, GLint x, GLint y, GLsizei width, GLsizei height) {
    set_box<encode::Scissor>(context, GL_SCISSOR_BOX, x, y, width, height);
}

void api::BlendColor(Context& context, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha) {
    encode::BlendColor(context, red, green, blue, alpha);
    if (!context.kind.is_es1())
        update_fractions(context, GL_BLEND_COLOR, {red, green, blue, alpha});
}

void api::BlendEquation(Context& context, GLenum mode) {
    encode::BlendEquation(context, mode);
    update_blend_equations(context, mode, mode);
}

void api::BlendEquationSeparate(Context& context, GLenum colour, GLenum alpha) {
    encode::BlendEquationSeparate(context, colour, alpha);
    update_blend_equations(context, colour, alpha);
}

void api::BlendFunc(Context& context, GLenum source, GLenum destination) {
    set_blend_factors(context, {source, destination, source, destination},
                      [&] { encode::BlendFunc(context, source, destination); });
}

void api::BlendFuncSeparate(Context& context, GLenum source, GLenum destination,
                            GLenum source_alpha, GLenum destination_alpha) {
    set_blend_factors(context, {source, destination, source_alpha, destination_alpha}, [&] {
        encode::BlendFuncSeparate(context, source, destination, source_alpha, destination_alpha);
    });
}

void api::ClearColor(Context& context, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha) {
    encode::ClearColor(context, red, green, blue, alpha);
    update_fractions(context, GL_COLOR_CLEAR_VALUE, {red, green, blue, alpha});
}

void api::ClearDepthf(Context& context, GLfloat depth) {
    encode::ClearDepthf(context, depth);
    update_fractions(context, GL_DEPTH_CLEAR_VALUE, {depth});
}

void api::ClearStencil(Context& context, GLint value) {
    encode::ClearStencil(context, value);
    update(context, true, {{GL_STENCIL_CLEAR_VALUE, static_cast<GLuint>(value)}});
}

void api::ColorMask(Context& context, GLboolean red, GLboolean green, GLboolean blue,
                    GLboolean alpha) {
    encode::ColorMask(context, red, green, blue, alpha);
    context.forecast.cannot_fail();
    context.mirror.set(GL_COLOR_WRITEMASK, {red != 0, green != 0, blue != 0, alpha != 0});
}

void api::CullFace(Context& context, GLenum face) {
    encode::CullFace(context, face);
    update(context, is_face(face), {{GL_CULL_FACE_MODE, face}});
}

void api::FrontFace(Context& context, GLenum winding) {
    encode::FrontFace(context, winding);
    update(context, winding == GL_CW || winding == GL_CCW, {{GL_FRONT_FACE, winding}});
}

void api::DepthFunc(Context& context, GLenum function) {
    encode::DepthFunc(context, function);
    update(context, is_comparison(function), {{GL_DEPTH_FUNC, function}});
}

void api::DepthMask(Context& context, GLboolean is_written) {
    encode::DepthMask(context, is_written);
    update(context, is_written <= GL_TRUE, {{GL_DEPTH_WRITEMASK, is_written}});
}

void api::DepthRangef(Context& context, GLfloat near, GLfloat far) {
    encode::DepthRangef(context, near, far);
    update_fractions(context, GL_DEPTH_RANGE, {near, far});
}

void api::LineWidth(Context& context, GLfloat width) {
    encode::LineWidth(context, width);
    // A forward-compatible context has no wide lines.
    if (!(width > 0) || (width > 1 && (context.mirror.integer(GL_CONTEXT_FLAGS) &
                                       GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT) != 0))
        return context.mirror.forget(GL_LINE_WIDTH);
    context.forecast.cannot_fail();
    context.mirror.set_floats(GL_LINE_WIDTH, {width});
}

/// The setters then go to a third face, and the queries come from it.
void api::ActiveStencilFaceEXT(Context& context, GLenum face) {
    encode::ActiveStencilFaceEXT(context, face);
    for (const GLenum name :
         {GL_STENCIL_FUNC, GL_STENCIL_VALUE_MASK, GL_STENCIL_WRITEMASK, GL_STENCIL_FAIL,
          GL_STENCIL_PASS_DEPTH_FAIL, GL_STENCIL_PASS_DEPTH_PASS, GL_STENCIL_BACK_FUNC,
          GL_STENCIL_BACK_VALUE_MASK, GL_STENCIL_BACK_WRITEMASK, GL_STENCIL_BACK_FAIL,
          GL_STENCIL_BACK_PASS_DEPTH_FAIL, GL_STENCIL_BACK_PASS_DEPTH_PASS}) {
        context.mirror.stop_following(name);
    }
}

void api::StencilFunc(Context& context, GLenum function, GLint reference, GLuint mask) {
    encode::StencilFunc(context, function, reference, mask);
    update_stencil_test(context, GL_FRONT_AND_BACK, function, mask);
}

void api::StencilFuncSeparate(Context& context, GLenum face, GLenum function, GLint reference,
                              GLuint mask) {
    encode::StencilFuncSeparate(context, face, function, reference, mask);
    update_stencil_test(context, face, function, mask);
}

void api::StencilMask(Context& context, GLuint mask) {
    encode::StencilMask(context, mask);
    update_stencil_mask(context, GL_FRONT_AND_BACK, mask);
}

void api::StencilMaskSeparate(Context& context, GLenum face, GLuint mask) {
    encode::StencilMaskSeparate(context, face, mask);
    update_stencil_mask(context, face, mask);
}

void api::StencilOp(Context& context, GLenum fail, GLenum depth_fail, GLenum pass) {
    encode::StencilOp(context, fail, depth_fail, pass);
    update_stencil_actions(context, GL_FRONT_AND_BACK, fail, depth_fail, pass);
}

void api::StencilOpSeparate(Context& context, GLenum face, GLenum fail, GLenum depth_fail,
                            GLenum pass) {
    encode::StencilOpSeparate(context, face, fail, depth_fail, pass);
    update_stencil_actions(context, face, fail, depth_fail, pass);
}

}  // namespace goldpipe::guest
