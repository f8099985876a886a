#include "guest_encoder/gl/front_buffer.h"

#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/display_lists.h"
#include "transport/api/word_list.h"

namespace goldpipe::guest {
namespace {

bool is_front(std::optional<GLenum> buffer) {
    return contains(std::array<GLenum, 2>{GL_FRONT, GL_FRONT_LEFT}, buffer.value_or(GL_NONE));
}

bool is_both(std::optional<GLenum> buffer) {
    return contains(std::array<GLenum, 2>{GL_FRONT_AND_BACK, GL_LEFT}, buffer.value_or(GL_NONE));
}

bool has_two(const Drawable* drawable) {
    return drawable != nullptr && drawable->buffering() == Buffering::kDouble;
}

/// Calls `send(buffer)` with what the driver is to be told.
template <typename Send>
void choose(Context& context, GLuint framebuffer, std::optional<GLenum> BufferChoice::*which,
            GLenum buffer, Send send) {
    const bool has_pixels =
        is_front(buffer) || is_both(buffer) || buffer == GL_BACK || buffer == GL_BACK_LEFT;
    if (framebuffer != 0 || context.kind.is_es() || context.drawable == nullptr ||
        (!has_pixels && buffer != GL_NONE)) {
        return send(buffer);
    }
    // Mesa's glClearBuffer* passes over a pbuffer that is named as GL_BACK.
    const GLenum only_one = which == &BufferChoice::draw ? GL_LEFT : GL_BACK;
    context.attempt(true, [&] { send(has_pixels ? only_one : GL_NONE); });
    BufferChoice choice = context.front.choice();
    choice.*which = buffer;
    context.front.choose(context, choice);
}

/// The one buffer that a list names for framebuffer 0, if that is all it does.
std::optional<GLenum> only_buffer(const Context& context, GLuint framebuffer, GLsizei count,
                                  const GLenum* buffers) {
    if (framebuffer != 0 || context.kind.is_es() || context.drawable == nullptr || count < 0 ||
        count > context.mirror.integer(GL_MAX_DRAW_BUFFERS)) {
        return std::nullopt;
    }
    if (count == 0) return GL_NONE;
    if (buffers == nullptr || std::count(buffers + 1, buffers + count, GL_NONE) != count - 1)
        return std::nullopt;
    const GLenum first = buffers[0];
    const bool is_legal = first == GL_NONE || first == GL_FRONT_LEFT || first == GL_BACK_LEFT ||
                          (first == GL_BACK && count == 1 && context.kind.version >= 40);
    return is_legal ? std::optional(first) : std::nullopt;
}

/// The host is always asked, since these calls take different names.
template <typename Send>
void get_parameter(Context& context, GLuint framebuffer, GLenum name, GLint* value, Send send) {
    const std::optional<GLenum> known = context.front.query(context, framebuffer, name);
    if (!known || value == nullptr) return send();
    if (context.attempt(false, send)) *value = static_cast<GLint>(*known);
}

}  // namespace

void FrontBuffer::choose(Context& context, const BufferChoice& choice) {
    catch_up_with_back(context);
    choice_ = choice;
    select(context);
    context.end_frame();
}

void FrontBuffer::attach(Context& context) {
    draws_front_ = reads_front_ = is_unseen_ = is_behind_back_ = false;
    select(context);
}

void FrontBuffer::select(Context& context) {
    const bool draws = has_two(context.drawable) && is_front(choice_.draw);
    // The back buffer is the one that has the latest of what is drawn to both.
    const bool is_as_back = is_both(choice_.draw) && context.readable == context.drawable;
    const bool reads = has_two(context.readable) && !is_as_back &&
                       (is_front(choice_.read) || is_both(choice_.read));
    if (draws == draws_front_ && reads == reads_front_) return;
    if (draws) context.drawable->prepare_front(context);
    if (reads) context.readable->prepare_front(context);
    draws_front_ = draws;
    reads_front_ = reads;
    message::SelectBuffers(*context.stream, draws_front_, reads_front_);
}

void FrontBuffer::note_drawing(const Context& context) {
    const Buffering buffering = context.drawable->buffering();
    is_behind_back_ |= buffering == Buffering::kDouble && is_both(choice_.draw);
    is_unseen_ |= buffering == Buffering::kFrontOnly || draws_front_ || is_behind_back_;
}

void FrontBuffer::catch_up_with_back(Context& context) {
    if (std::exchange(is_behind_back_, false))
        context.drawable->copy_to_front(context, kEverywhere);
}

void FrontBuffer::show(Context& context) {
    if (!std::exchange(is_unseen_, false)) return;
    catch_up_with_back(context);
    context.drawable->show_front(context);
    context.end_frame();
}

std::optional<GLenum> FrontBuffer::query(const Context& context, GLenum name) const {
    const Bindings& bound = context.bound;
    return query(context, name == GL_READ_BUFFER ? bound.read_framebuffer : bound.draw_framebuffer,
                 name);
}

std::optional<GLenum> FrontBuffer::query(const Context& context, GLuint framebuffer,
                                         GLenum name) const {
    const bool is_read = name == GL_READ_BUFFER;
    if (!is_read && name != GL_DRAW_BUFFER && name != GL_DRAW_BUFFER0 && name != GL_DOUBLEBUFFER)
        return std::nullopt;
    const Drawable* const surface = is_read ? context.readable : context.drawable;
    if (context.kind.is_es() || surface == nullptr || framebuffer != 0) return std::nullopt;
    if (name == GL_DOUBLEBUFFER) return has_two(surface);
    return (is_read ? choice_.read : choice_.draw)
        .value_or(surface->buffering() == Buffering::kFrontOnly ? GL_FRONT : GL_BACK);
}

void api::DrawBuffer(Context& context, GLenum buffer) {
    choose(context, context.bound.draw_framebuffer, &BufferChoice::draw, buffer,
           [&](GLenum told) { encode::DrawBuffer(context, told); });
}

void api::ReadBuffer(Context& context, GLenum buffer) {
    choose(context, context.bound.read_framebuffer, &BufferChoice::read, buffer,
           [&](GLenum told) { encode::ReadBuffer(context, told); });
}

void api::DrawBuffers(Context& context, GLsizei count, const GLenum* buffers) {
    if (context.lists.is_compiling()) {
        if (const auto only = only_buffer(context, 0, count, buffers))
            compile_step(context, [only](Context& caller) { DrawBuffer(caller, *only); });
    } else if (const auto only =
                   only_buffer(context, context.bound.draw_framebuffer, count, buffers)) {
        return DrawBuffer(context, *only);
    }
    encode::DrawBuffers(context, count, buffers);
}

void api::NamedFramebufferDrawBuffer(Context& context, GLuint framebuffer, GLenum buffer) {
    choose(context, framebuffer, &BufferChoice::draw, buffer,
           [&](GLenum told) { encode::NamedFramebufferDrawBuffer(context, framebuffer, told); });
}

void api::NamedFramebufferReadBuffer(Context& context, GLuint framebuffer, GLenum buffer) {
    choose(context, framebuffer, &BufferChoice::read, buffer,
           [&](GLenum told) { encode::NamedFramebufferReadBuffer(context, framebuffer, told); });
}

void api::NamedFramebufferDrawBuffers(Context& context, GLuint framebuffer, GLsizei count,
                                      const GLenum* buffers) {
    const auto only = only_buffer(context, framebuffer, count, buffers);
    if (only) return NamedFramebufferDrawBuffer(context, framebuffer, *only);
    encode::NamedFramebufferDrawBuffers(context, framebuffer, count, buffers);
}

void api::FramebufferDrawBufferEXT(Context& context, GLuint framebuffer, GLenum buffer) {
    choose(context, framebuffer, &BufferChoice::draw, buffer,
           [&](GLenum told) { encode::FramebufferDrawBufferEXT(context, framebuffer, told); });
}

void api::FramebufferReadBufferEXT(Context& context, GLuint framebuffer, GLenum buffer) {
    choose(context, framebuffer, &BufferChoice::read, buffer,
           [&](GLenum told) { encode::FramebufferReadBufferEXT(context, framebuffer, told); });
}

void api::FramebufferDrawBuffersEXT(Context& context, GLuint framebuffer, GLsizei count,
                                    const GLenum* buffers) {
    const auto only = only_buffer(context, framebuffer, count, buffers);
    if (only) return FramebufferDrawBufferEXT(context, framebuffer, *only);
    encode::FramebufferDrawBuffersEXT(context, framebuffer, count, buffers);
}

void api::GetFramebufferParameteriv(Context& context, GLenum target, GLenum name, GLint* value) {
    const Bindings& bound = context.bound;
    get_parameter(
        context, target == GL_READ_FRAMEBUFFER ? bound.read_framebuffer : bound.draw_framebuffer,
        name, value, [&] { encode::GetFramebufferParameteriv(context, target, name, value); });
}

void api::GetFramebufferParameterivEXT(Context& context, GLuint framebuffer, GLenum name,
                                       GLint* value) {
    get_parameter(context, framebuffer, name, value,
                  [&] { encode::GetFramebufferParameterivEXT(context, framebuffer, name, value); });
}

void api::GetNamedFramebufferParameteriv(Context& context, GLuint framebuffer, GLenum name,
                                         GLint* value) {
    get_parameter(context, framebuffer, name, value, [&] {
        encode::GetNamedFramebufferParameteriv(context, framebuffer, name, value);
    });
}

void api::GetNamedFramebufferParameterivEXT(Context& context, GLuint framebuffer, GLenum name,
                                            GLint* value) {
    get_parameter(context, framebuffer, name, value, [&] {
        encode::GetNamedFramebufferParameterivEXT(context, framebuffer, name, value);
    });
}

}  // namespace goldpipe::guest
