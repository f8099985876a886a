// The results of queries. With a query buffer bound, the program's pointer is an offset into it.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/notes.h"
#include "guest_encoder/gl/object_names.h"
#include "guest_encoder/gl/payloads.h"

namespace goldpipe::guest {
namespace {

using Query = QueryResults::Query;

/// False if a display list may begin and end queries unseen.
bool is_followed(Context& context) {
    if (context.lists.is_compiling()) context.group->lists_have_queries = true;
    return !context.group->lists_have_queries;
}

bool is_generated(Context& context, GLuint name) {
    return name != 0 && is_known_name(context, ObjectKind::kQuery, name);
}

/// Empty if the host has to answer.
std::optional<std::uint64_t> known_answer(Context& context, GLuint name, GLenum what) {
    if (context.group->lists_have_queries || context.is_lost) return std::nullopt;
    QueryResults& queries = context.queries;
    if (what == GL_QUERY_RESULT) {
        const Query* const query = queries.await(*context.stream, name);
        return query != nullptr ? query->result : std::nullopt;
    }
    Query* const query = queries.find(*context.stream, name);
    if (query == nullptr || what != GL_QUERY_RESULT_AVAILABLE) return std::nullopt;
    if (query->result) return GL_TRUE;
    const bool may_deny =
        query->exists && query->is_polled && !std::exchange(query->may_be_done, false);
    return may_deny && queries.urge(*context.stream) ? std::optional<std::uint64_t>(GL_FALSE)
                                                     : std::nullopt;
}

/// `get` is the call that has the `opcode`.
template <typename T>
void get_to_memory(Context& context, Op opcode, auto get, GLuint name, GLenum what, T* value) {
    const Context::Precedent precedent{opcode, what, 0};
    const std::optional<std::uint64_t> known = known_answer(context, name, what);
    // Drivers differ on a result that does not fit.
    if (known && *known <= static_cast<std::uint64_t>(std::numeric_limits<T>::max()) &&
        value != nullptr && context.has_precedent(precedent)) {
        *value = static_cast<T>(*known);
    } else if (context.has_precedent(precedent)) {
        get(context, name, what, value);
        if (what == GL_QUERY_RESULT || (value != nullptr && *value != 0))
            context.queries.note_wait();
    } else if (!context.attempt(false, precedent, [&] { get(context, name, what, value); })) {
        return;
    }
    if (what == GL_QUERY_RESULT && value != nullptr && sizeof(T) == sizeof(GLint64))
        context.gpu_clock.note_result(static_cast<GLint64>(*value));
}

template <auto ToMemory, auto ToBuffer, typename T>
void get_result(Context& context, Op opcode, GLuint query, GLenum name, T* value) {
    if (const Buffer* const buffer = context.bound_buffer(GL_QUERY_BUFFER))
        return ToBuffer(context, query, buffer->name, name, offset_of(value));
    // A reply has no way to say that the driver wrote nothing.
    if (name == GL_QUERY_RESULT_NO_WAIT &&
        context.mirror.find(GL_QUERY_BUFFER_BINDING) != nullptr) {
        T is_available = 0;
        get_to_memory(context, opcode, ToMemory, query, GL_QUERY_RESULT_AVAILABLE, &is_available);
        if (is_available == 0) return;
        name = GL_QUERY_RESULT;
    }
    get_to_memory(context, opcode, ToMemory, query, name, value);
}

}  // namespace

void note::query_begun(Context& context, GLenum target, GLuint query, GLuint index) {
    if (is_followed(context))
        context.queries.begin(target, index, query, is_generated(context, query));
}

void note::query_ended(Context& context, GLenum target, GLuint index) {
    if (is_followed(context)) context.queries.end(target, index);
}

void note::query_counter(Context& context, GLenum target, GLuint query) {
    if (is_followed(context)) context.queries.count(target, query, is_generated(context, query));
}

void note::queries_created(Context& context, GLsizei count, const GLuint* queries) {
    for (GLsizei i = 0; queries != nullptr && i < count; ++i) context.queries.create(queries[i]);
}

GLboolean api::IsQuery(Context& context, GLuint name) {
    Query* const query =
        context.group->lists_have_queries ? nullptr : context.queries.find(*context.stream, name);
    if (query != nullptr && query->exists) return GL_TRUE;
    const GLboolean exists = encode::IsQuery(context, name);
    if (query != nullptr && exists != GL_FALSE) query->exists = true;
    return exists;
}

void api::GetQueryObjectivEXT(Context& context, GLuint query, GLenum name, GLint* value) {
    get_result<encode::GetQueryObjectivEXT, encode::GetQueryBufferObjectiv>(
        context, Op::kGetQueryObjectivEXT, query, name, value);
}

void api::GetQueryObjectuiv(Context& context, GLuint query, GLenum name, GLuint* value) {
    get_result<encode::GetQueryObjectuiv, encode::GetQueryBufferObjectuiv>(
        context, Op::kGetQueryObjectuiv, query, name, value);
}

void api::GetQueryObjecti64vEXT(Context& context, GLuint query, GLenum name, GLint64* value) {
    get_result<encode::GetQueryObjecti64vEXT, encode::GetQueryBufferObjecti64v>(
        context, Op::kGetQueryObjecti64vEXT, query, name, value);
}

void api::GetQueryObjectui64vEXT(Context& context, GLuint query, GLenum name, GLuint64* value) {
    get_result<encode::GetQueryObjectui64vEXT, encode::GetQueryBufferObjectui64v>(
        context, Op::kGetQueryObjectui64vEXT, query, name, value);
}

}  // namespace goldpipe::guest
