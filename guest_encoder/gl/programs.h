// What the rest of the guest needs to know of shaders and programs.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

/// A shader or a program. Null if there is none of that name.
std::shared_ptr<ProgramObject> find_program(Context& context, GLuint name);

/// These ask the host once after each compile or link. They give null for a name that the guest
/// does not know as an object of that type, and then the call is the host's to answer.
std::shared_ptr<const Reflection> reflect_shader(Context& context, GLuint name);
std::shared_ptr<const Reflection> reflect_program(Context& context, GLuint name);

/// The host has made this the current program.
void note_program_in_use(Context& context, GLuint name);

/// The vertex arrays that a draw would read, if they were all enabled.
SlotMask slots_in_use(Context& context);

}  // namespace goldpipe::guest
