// The null driver's GL functions that have state. The generator leaves these to be written by hand.
#pragma once

#include "transport/api/gl.h"

namespace goldpipe::null::own {

// context_calls.cpp
GLenum GetError();
GLenum GetGraphicsResetStatus();
const GLubyte* GetString(GLenum name);
const GLubyte* GetStringi(GLenum name, GLuint index);
void GetIntegerv(GLenum name, GLint* values);
void Enable(GLenum name);
void Disable(GLenum name);
GLboolean IsEnabled(GLenum name);
void PixelStorei(GLenum name, GLint value);
void ReadBuffer(GLenum buffer);
void Begin(GLenum mode);
void End();
void NewList(GLuint list, GLenum mode);
void EndList();
void SelectBuffer(GLsizei size, GLuint* buffer);
void FeedbackBuffer(GLsizei size, GLenum type, GLfloat* buffer);
GLint RenderMode(GLenum mode);
void DebugMessageCallback(GLDEBUGPROC callback, const void* argument);
GLuint GetDebugMessageLog(GLuint count, GLsizei room, GLenum* sources, GLenum* types, GLuint* ids,
                          GLenum* severities, GLsizei* lengths, GLchar* text);
void ActiveTexture(GLenum unit);
void BindTexture(GLenum target, GLuint texture);
void BindFramebuffer(GLenum target, GLuint framebuffer);
void BindRenderbuffer(GLenum target, GLuint renderbuffer);
void GetTextureParameteriv(GLuint texture, GLenum name, GLint* values);
GLuint CreateShader(GLenum type);
GLuint CreateProgram();
void DeleteProgram(GLuint program);
GLboolean IsShader(GLuint shader);
GLboolean IsProgram(GLuint program);
void GetShaderPrecisionFormat(GLenum stage, GLenum type, GLint* range, GLint* precision);
/// All of a context's shaders have the source that it last gave to any.
void ShaderSource(GLuint shader, GLsizei count, const GLchar* const* texts, const GLint* lengths);
void GetShaderiv(GLuint shader, GLenum name, GLint* value);
void GetShaderSource(GLuint shader, GLsizei room, GLsizei* length, GLchar* text);
void GetActiveUniform(GLuint program, GLuint index, GLsizei room, GLsizei* length, GLint* size,
                      GLenum* type, GLchar* name);

// buffer_calls.cpp
void BindBuffer(GLenum target, GLuint buffer);
void DeleteBuffers(GLsizei count, const GLuint* buffers);
void BufferData(GLenum target, GLsizeiptr size, const void* data, GLenum usage);
void BufferStorage(GLenum target, GLsizeiptr size, const void* data, GLbitfield flags);
void CopyBufferSubData(GLenum from, GLenum to, GLintptr start, GLintptr place, GLsizeiptr size);
void* MapBufferRange(GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access);
GLboolean UnmapBuffer(GLenum target);
void GetBufferPointerv(GLenum target, GLenum name, void** pointer);
void GetBufferParameteriv(GLenum target, GLenum name, GLint* value);
void GetBufferParameteri64v(GLenum target, GLenum name, GLint64* value);

// array_calls.cpp
void BindVertexArray(GLuint array);
void DeleteVertexArrays(GLsizei count, const GLuint* arrays);
void ClientActiveTexture(GLenum unit);
void PrimitiveRestartIndex(GLuint index);
void EnableClientState(GLenum array);
void DisableClientState(GLenum array);
void EnableVertexAttribArray(GLuint index);
void DisableVertexAttribArray(GLuint index);
void EnableVertexArrayAttrib(GLuint array, GLuint index);
void VertexAttribDivisor(GLuint index, GLuint divisor);
void BindVertexBuffer(GLuint index, GLuint buffer, GLintptr offset, GLsizei stride);
void VertexArrayElementBuffer(GLuint array, GLuint buffer);
void GetVertexAttribiv(GLuint index, GLenum name, GLint* values);
void VertexAttribPointer(GLuint index, GLint size, GLenum type, GLboolean normalized,
                         GLsizei stride, const void* pointer);
void VertexAttribIPointer(GLuint index, GLint size, GLenum type, GLsizei stride,
                          const void* pointer);
void VertexAttribLPointer(GLuint index, GLint size, GLenum type, GLsizei stride,
                          const void* pointer);
void VertexPointer(GLint size, GLenum type, GLsizei stride, const void* pointer);
void ColorPointer(GLint size, GLenum type, GLsizei stride, const void* pointer);
void SecondaryColorPointer(GLint size, GLenum type, GLsizei stride, const void* pointer);
void TexCoordPointer(GLint size, GLenum type, GLsizei stride, const void* pointer);
void NormalPointer(GLenum type, GLsizei stride, const void* pointer);
void PointSizePointerOES(GLenum type, GLsizei stride, const void* pointer);
void FogCoordPointer(GLenum type, GLsizei stride, const void* pointer);
void IndexPointer(GLenum type, GLsizei stride, const void* pointer);
void EdgeFlagPointer(GLsizei stride, const void* pointer);
void MultiDrawArrays(GLenum mode, const GLint* firsts, const GLsizei* counts, GLsizei count);
void MultiDrawElements(GLenum mode, const GLsizei* counts, GLenum type, const void* const* indices,
                       GLsizei count);
void MultiDrawElementsBaseVertex(GLenum mode, const GLsizei* counts, GLenum type,
                                 const void* const* indices, GLsizei count, const GLint* bases);

}  // namespace goldpipe::null::own
