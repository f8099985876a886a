// The results of queries. With a query buffer bound, the program's pointer is an offset into it.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/context.h"
#include "guest_encoder/gl/payloads.h"

namespace goldpipe::guest {
namespace {

template <auto ToMemory, auto ToBuffer, typename T>
void get_result(Context& context, GLuint query, GLenum name, T* value) {
    if (const Buffer* const buffer = context.bound_buffer(GL_QUERY_BUFFER))
        return ToBuffer(context, query, buffer->name, name, offset_of(value));
    // A reply has no way to say that the driver wrote nothing.
    if (name == GL_QUERY_RESULT_NO_WAIT &&
        context.mirror.find(GL_QUERY_BUFFER_BINDING) != nullptr) {
        T is_available = 0;
        ToMemory(context, query, GL_QUERY_RESULT_AVAILABLE, &is_available);
        if (is_available == 0) return;
    }
    ToMemory(context, query, name, value);
}

}  // namespace

void api::GetQueryObjectivEXT(Context& context, GLuint query, GLenum name, GLint* value) {
    get_result<encode::GetQueryObjectivEXT, encode::GetQueryBufferObjectiv>(context, query, name,
                                                                            value);
}

void api::GetQueryObjectuiv(Context& context, GLuint query, GLenum name, GLuint* value) {
    get_result<encode::GetQueryObjectuiv, encode::GetQueryBufferObjectuiv>(context, query, name,
                                                                           value);
}

void api::GetQueryObjecti64vEXT(Context& context, GLuint query, GLenum name, GLint64* value) {
    get_result<encode::GetQueryObjecti64vEXT, encode::GetQueryBufferObjecti64v>(context, query,
                                                                                name, value);
}

void api::GetQueryObjectui64vEXT(Context& context, GLuint query, GLenum name, GLuint64* value) {
    get_result<encode::GetQueryObjectui64vEXT, encode::GetQueryBufferObjectui64v>(context, query,
                                                                                  name, value);
}

}  // namespace goldpipe::guest
