// The functions that [notes] in transport/api/calls.toml names. Each follows its call's command,
// and knows nothing of whether that will succeed.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest::note {

// bindings.cpp

void sampler_bound(Context& context, GLuint unit, GLuint sampler);

// image_answers.cpp

/// Some texture or renderbuffer may now have another shape, or some framebuffer other attachments.
void reshaping(Context& context);
/// The `call` is all of its other arguments.
void attachment(Context& context, GLenum target, GLenum point, const ImageAnswers::Attaching& call);
void texture_parameter(Context& context, GLenum name);
void pushed_attributes(Context& context, GLbitfield mask);

// query_objects.cpp

void queries_created(Context& context, GLsizei count, const GLuint* queries);
void query_begun(Context& context, GLenum target, GLuint query, GLuint index = 0);
void query_ended(Context& context, GLenum target, GLuint index = 0);
void query_counter(Context& context, GLenum target, GLuint query);

}  // namespace goldpipe::guest::note
