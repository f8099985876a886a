// How many values the driver writes for a query, where that takes asking the driver.
#pragma once

#include "host_decoder/gl/context.h"

namespace goldpipe::host {

/// For glGet* and the queries of an object's parameters.
int query_count(Context& context, GLenum name);
/// For glGetUniform*.
int uniform_count(Context& context, GuestName program, GLint location);
/// For glGetActiveUniformBlockiv.
int block_query_count(Context& context, GuestName program, GLuint block, GLenum name);
/// For glGetActiveAtomicCounterBufferiv.
int counter_query_count(Context& context, GuestName program, GLuint buffer, GLenum name);
/// For glGetActiveSubroutineUniformiv.
int subroutine_query_count(Context& context, GuestName program, GLenum stage, GLuint uniform,
                           GLenum name);
/// For glGetMap*.
Size map_query_count(Context& context, GLenum target, GLenum query);
/// For glGetProgramStringARB, and for its form that names the program.
int program_string_count(Context& context, GLenum target, std::optional<GLuint> program = {});
/// For glGetUnsignedBytevEXT and its indexed form.
int uuid_count(Context& context, GLenum name);
/// For glGetPerfMonitorCounterInfoAMD, in bytes.
int monitor_info_count(Context& context, GLuint group, GLuint counter, GLenum name);
/// For glGetInternalformativ.
int format_query_count(Context& context, GLenum target, GLenum format, GLenum name, GLsizei room);

}  // namespace goldpipe::host
