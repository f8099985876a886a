// Tells the error forecast about a glUniform* call that was just sent.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

void prove_uniform(Context& context, GLint location, GLenum type, GLsizei count);

inline void judge_uniform(Context& context, GLint location, GLenum type, GLsizei count) {
    // Only a sampler's value bears on draws, and only glUniform1i sets one.
    if (type != GL_INT) context.forecast.leaves_draws_valid();
    // With anything else in doubt a proof would gain nothing, so most programs never pay for one.
    if (context.forecast.doubts() == 1) prove_uniform(context, location, type, count);
}

}  // namespace goldpipe::guest
