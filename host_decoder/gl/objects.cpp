#include "host_decoder/gl/objects.h"

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"

namespace goldpipe::host {
namespace {

ObjectKind kind_of_identifier(GLenum identifier) {
    switch (identifier) {
    case GL_BUFFER:
    case GL_BUFFER_OBJECT_EXT: return ObjectKind::kBuffer;
    case GL_PROGRAM:
    case GL_PROGRAM_OBJECT_EXT:
    case GL_SHADER:
    case GL_SHADER_OBJECT_EXT: return ObjectKind::kProgram;
    case GL_PROGRAM_PIPELINE:
    case GL_PROGRAM_PIPELINE_OBJECT_EXT: return ObjectKind::kProgramPipeline;
    case GL_QUERY:
    case GL_QUERY_OBJECT_EXT: return ObjectKind::kQuery;
    case GL_VERTEX_ARRAY:
    case GL_VERTEX_ARRAY_OBJECT_EXT: return ObjectKind::kVertexArray;
    case GL_FRAMEBUFFER: return ObjectKind::kFramebuffer;
    case GL_RENDERBUFFER: return ObjectKind::kRenderbuffer;
    case GL_SAMPLER: return ObjectKind::kSampler;
    case GL_TRANSFORM_FEEDBACK: return ObjectKind::kTransformFeedback;
    default: return ObjectKind::kTexture;
    }
}

/// Calls `get(name, value)`.
template <typename Get>
void get_attachment_parameter(Context& context, GLenum name, GLint* value, Get get) {
    get(name, value);
    if (name != GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME || *value == 0) return;
    GLint type = GL_NONE;
    get(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &type);
    context.objects.translate(kind_of_identifier(type), std::span(value, 1));
}

}  // namespace

std::optional<ObjectKind> kind_of_answer(GLenum query) {
    switch (query) {
    case GL_ARRAY_BUFFER_BINDING:
    case GL_ATOMIC_COUNTER_BUFFER_BINDING:
    case GL_COLOR_ARRAY_BUFFER_BINDING:
    case GL_COPY_READ_BUFFER_BINDING:
    case GL_COPY_WRITE_BUFFER_BINDING:
    case GL_DISPATCH_INDIRECT_BUFFER_BINDING:
    case GL_DRAW_INDIRECT_BUFFER_BINDING:
    case GL_EDGE_FLAG_ARRAY_BUFFER_BINDING:
    case GL_ELEMENT_ARRAY_BUFFER_BINDING:
    case GL_FOG_COORD_ARRAY_BUFFER_BINDING:
    case GL_INDEX_ARRAY_BUFFER_BINDING:
    case GL_NORMAL_ARRAY_BUFFER_BINDING:
    case GL_PARAMETER_BUFFER_BINDING:
    case GL_PIXEL_PACK_BUFFER_BINDING:
    case GL_PIXEL_UNPACK_BUFFER_BINDING:
    case GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES:
    case GL_QUERY_BUFFER_BINDING:
    case GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING:
    case GL_SHADER_STORAGE_BUFFER_BINDING:
    case GL_TEXTURE_BUFFER_BINDING:
    case GL_TEXTURE_BUFFER_DATA_STORE_BINDING:
    case GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING:
    case GL_TRANSFORM_FEEDBACK_BUFFER_BINDING:
    case GL_UNIFORM_BUFFER_BINDING:
    case GL_VERTEX_ARRAY_BUFFER_BINDING:
    case GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING:
    case GL_VERTEX_BINDING_BUFFER: return ObjectKind::kBuffer;

    case GL_IMAGE_BINDING_NAME:
    case GL_TEXTURE_BINDING_1D:
    case GL_TEXTURE_BINDING_1D_ARRAY:
    case GL_TEXTURE_BINDING_2D:
    case GL_TEXTURE_BINDING_2D_ARRAY:
    case GL_TEXTURE_BINDING_2D_MULTISAMPLE:
    case GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY:
    case GL_TEXTURE_BINDING_3D:
    case GL_TEXTURE_BINDING_BUFFER:
    case GL_TEXTURE_BINDING_CUBE_MAP:
    case GL_TEXTURE_BINDING_CUBE_MAP_ARRAY:
    case GL_TEXTURE_BINDING_EXTERNAL_OES:
    case GL_TEXTURE_BINDING_RECTANGLE: return ObjectKind::kTexture;

    case GL_ACTIVE_PROGRAM:
    case GL_COMPUTE_SHADER:
    case GL_CURRENT_PROGRAM:
    case GL_FRAGMENT_SHADER:
    case GL_GEOMETRY_SHADER:
    case GL_TESS_CONTROL_SHADER:
    case GL_TESS_EVALUATION_SHADER:
    case GL_VERTEX_SHADER: return ObjectKind::kProgram;

    case GL_DRAW_FRAMEBUFFER_BINDING:
    case GL_READ_FRAMEBUFFER_BINDING: return ObjectKind::kFramebuffer;
    case GL_CURRENT_QUERY: return ObjectKind::kQuery;
    case GL_PROGRAM_PIPELINE_BINDING: return ObjectKind::kProgramPipeline;
    case GL_RENDERBUFFER_BINDING: return ObjectKind::kRenderbuffer;
    case GL_SAMPLER_BINDING: return ObjectKind::kSampler;
    case GL_TRANSFORM_FEEDBACK_BINDING: return ObjectKind::kTransformFeedback;
    case GL_VERTEX_ARRAY_BINDING: return ObjectKind::kVertexArray;
    default: return std::nullopt;
    }
}

std::span<const GLuint> Objects::find(ObjectKind kind, std::span<const GuestName> names) {
    found_.clear();
    for (const GuestName name : names) found_.push_back(find(kind, name));
    return found_;
}

GLuint Objects::find_by_identifier(GLenum identifier, GuestName name) {
    if (identifier == GL_DISPLAY_LIST) return static_cast<GLuint>(name);
    return find(kind_of_identifier(identifier), name);
}

GLuint Objects::create(ObjectKind kind, GuestName name) {
    require_room(1);
    // A display list may still bind the driver's name for a texture that was deleted.
    const bool revives = context_kind_.is_compatibility() && kind == ObjectKind::kTexture;
    const HostName retired = revives ? table(kind).find(name) : HostName::kNone;
    add(kind, name, retired != HostName::kNone ? static_cast<GLuint>(retired) : generate(kind));
    // Another thread may have got there first.
    return static_cast<GLuint>(table(kind).find_live(name));
}

GLuint Objects::generate(ObjectKind kind) const {
    GLuint created = 0;
    switch (kind) {
    case ObjectKind::kBuffer: gl_.GenBuffers(1, &created); break;
    case ObjectKind::kFramebuffer: gl_.GenFramebuffers(1, &created); break;
    case ObjectKind::kQuery: gl_.GenQueries(1, &created); break;
    case ObjectKind::kRenderbuffer: gl_.GenRenderbuffers(1, &created); break;
    default: gl_.GenTextures(1, &created); break;
    }
    return created;
}

GLsync Objects::sync(GuestName name) {
    if (name == GuestName::kNone) return nullptr;
    const HostName host = table(ObjectKind::kSync).find(name);
    return reinterpret_cast<GLsync>(host != HostName::kNone ? host : HostName{kUnknownName});
}

void Objects::require_room(std::size_t count) const {
    if (group_.quotas.objects.has_room(count)) return;
    group_.quotas.objects.log_refusal(count);
    throw Refusal{GL_OUT_OF_MEMORY};
}

void Objects::add(ObjectKind kind, GuestName name, HostName host) {
    // Even if the guest has used the name before, for the driver has made an object all the same.
    if (host != HostName::kNone) count(kind).change(1);
    table(kind).add(name, host);
}

void Objects::add(ObjectKind kind, GuestName name, GLsync host) {
    add(kind, name, HostName{reinterpret_cast<std::uintptr_t>(host)});
}

void Objects::add(ObjectKind kind, std::span<const GuestName> names,
                  std::span<const GLuint> hosts) {
    for (std::size_t i = 0; i < names.size(); ++i) add(kind, names[i], hosts[i]);
}

void Objects::retire(ObjectKind kind, GuestName name) {
    const bool was_live = table(kind).retire(name, [this, kind](HostName host) {
        const auto number = static_cast<GLuint>(host);
        if (kind == ObjectKind::kProgram) return gl_.IsProgram(number) || gl_.IsShader(number);
        return kind == ObjectKind::kTransformFeedback && gl_.IsTransformFeedback(number);
    });
    if (was_live) count(kind).change(-1);
}

void Objects::retire(ObjectKind kind, std::span<const GuestName> names) {
    for (const GuestName name : names) retire(kind, name);
}

void wrap::GetFramebufferAttachmentParameteriv(Context& context, GLenum target, GLenum attachment,
                                               GLenum name, GLint* value) {
    get_attachment_parameter(
        context, name, value,
        std::bind_front(context.gl.GetFramebufferAttachmentParameteriv, target, attachment));
}

void wrap::GetNamedFramebufferAttachmentParameteriv(Context& context, GLuint framebuffer,
                                                    GLenum attachment, GLenum name, GLint* value) {
    get_attachment_parameter(context, name, value,
                             std::bind_front(context.gl.GetNamedFramebufferAttachmentParameteriv,
                                             framebuffer, attachment));
}

void wrap::GetNamedFramebufferAttachmentParameterivEXT(Context& context, GLuint framebuffer,
                                                       GLenum attachment, GLenum name,
                                                       GLint* value) {
    get_attachment_parameter(context, name, value,
                             std::bind_front(context.gl.GetNamedFramebufferAttachmentParameterivEXT,
                                             framebuffer, attachment));
}

}  // namespace goldpipe::host
