#include "guest_encoder/gl/programs.h"

#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/object_names.h"
#include "guest_encoder/gl/program_cache.h"

namespace goldpipe::guest {
namespace {

std::shared_ptr<const Reflection> reflect(Context& context, ProgramObject& object) {
    std::unique_lock lock(context.group->mutex);
    if (object.reflection) return object.reflection;
    const std::uint64_t revision = object.revision;
    const std::optional<Digest> key = object.recipe.key;
    lock.unlock();

    message::ReflectProgramFields fields;
    if (object.is_shader) {
        auto [properties, log] = message::ReflectShader(context, object.name);
        fields = {std::move(properties), std::move(log)};
    } else {
        fields = message::ReflectProgram(context, object.name);
    }
    keep_binary(fields.binary, key);
    auto reflection = std::make_shared<const Reflection>(std::move(fields));
    lock.lock();
    if (object.revision == revision) object.reflection = reflection;
    return reflection;
}

std::shared_ptr<const Reflection> reflect(Context& context, GLuint name, bool as_shader) {
    const std::shared_ptr<ProgramObject> object = find_program(context, name);
    return object && object->is_shader == as_shader ? reflect(context, *object) : nullptr;
}

/// After any call that rewrites an object's status or its log.
void outdate(Context& context, GLuint name) {
    context.announce();
    const std::shared_ptr<ProgramObject> object = find_program(context, name);
    if (!object) return;
    const std::lock_guard lock(context.group->mutex);
    object->reflection.reset();
    ++object->revision;
}

void forget_recipe(Context& context, GLuint name) {
    const std::shared_ptr<ProgramObject> object = find_program(context, name);
    const std::lock_guard lock(context.group->mutex);
    if (object) object->recipe = {.is_known = false};
}

void relinked(Context& context, GLuint name) {
    outdate(context, name);
    Bindings& bound = context.bound;
    if (!bound.program || bound.program->name != name) return;
    auto reflection = reflect(context, *bound.program);
    bound.executable_is_latest = reflection->is_linked();
    if (reflection->is_linked()) bound.executable = std::move(reflection);
}

/// Calls `send(name)`, and returns the name if the object was made.
template <typename Send>
GLuint create(Context& context, bool is_shader, bool is_certain, Send send) {
    const GLuint name = choose_name(context, ObjectKind::kProgram);
    if (!context.attempt(is_certain && !context.identity.is_es1(), [&] { send(name); })) {
        forget_names(context, ObjectKind::kProgram, 1, &name);
        return 0;
    }
    context.announce();
    const std::lock_guard lock(context.group->mutex);
    context.group->programs[name] = std::make_shared<ProgramObject>(ProgramObject{name, is_shader});
    return name;
}

void deleted(Context& context, GLuint name, bool as_shader) {
    const std::shared_ptr<ProgramObject> object = find_program(context, name);
    if (object && object->is_shader == as_shader)
        forget_names(context, ObjectKind::kProgram, 1, &name);
}

}  // namespace

std::shared_ptr<ProgramObject> find_program(Context& context, GLuint name) {
    // A deleted program keeps its name for as long as it is in use.
    if (context.bound.program && context.bound.program->name == name) return context.bound.program;
    const std::lock_guard lock(context.group->mutex);
    const auto entry = context.group->programs.find(name);
    return entry != context.group->programs.end() ? entry->second : nullptr;
}

std::shared_ptr<const Reflection> reflect_shader(Context& context, GLuint name) {
    return reflect(context, name, true);
}

std::shared_ptr<const Reflection> reflect_program(Context& context, GLuint name) {
    return reflect(context, name, false);
}

SlotMask slots_in_use(Context& context) {
    constexpr SlotMask kAll = ~SlotMask{0};
    Bindings& bound = context.bound;
    if (context.identity.is_es1()) return context.fixed_function.slots_in_use();
    if (bound.program) return bound.executable->is_linked() ? bound.executable->used_slots : kAll;
    if (bound.pipeline == 0) return 0;

    if (!bound.pipeline_vertex_program) {
        GLint program = 0;
        encode::GetProgramPipelineiv(context, bound.pipeline, GL_VERTEX_SHADER, &program);
        bound.pipeline_vertex_program = program;
    }
    if (bound.pipeline_vertex_program == 0U) return 0;
    const auto reflection = reflect_program(context, *bound.pipeline_vertex_program);
    return reflection && reflection->is_linked() ? reflection->used_slots : kAll;
}

GLuint api::CreateShader(Context& context, GLenum type) {
    const bool is_certain = type == GL_VERTEX_SHADER || type == GL_FRAGMENT_SHADER ||
                            (type == GL_COMPUTE_SHADER && context.identity.version >= 31);
    const GLuint shader = create(context, true, is_certain,
                                 [&](GLuint name) { encode::CreateShader(context, name, type); });
    if (shader != 0) extend_recipe(context, shader, digest_of(type));
    return shader;
}

GLuint api::CreateProgram(Context& context) {
    return create(context, false, true, [&](GLuint name) { encode::CreateProgram(context, name); });
}

GLuint api::CreateShaderProgramv(Context& context, GLenum type, GLsizei count,
                                 const GLchar* const* texts) {
    const GLuint program = create(context, false, false, [&](GLuint name) {
        encode::CreateShaderProgramv(context, name, type, count, texts);
    });
    forget_recipe(context, program);
    return program;
}

void api::DeleteShader(Context& context, GLuint shader) {
    encode::DeleteShader(context, shader);
    deleted(context, shader, true);
}

void api::DeleteProgram(Context& context, GLuint program) {
    encode::DeleteProgram(context, program);
    deleted(context, program, false);
}

void api::CompileShader(Context& context, GLuint shader) {
    encode::CompileShader(context, shader);
    outdate(context, shader);
}

void api::ShaderBinary(Context& context, GLsizei count, const GLuint* shaders, GLenum format,
                       const void* binary, GLsizei length) {
    encode::ShaderBinary(context, count, shaders, format, binary, length);
    for (GLsizei i = 0; shaders != nullptr && i < count; ++i) {
        forget_recipe(context, shaders[i]);
        outdate(context, shaders[i]);
    }
}

void api::LinkProgram(Context& context, GLuint program) {
    const std::shared_ptr<ProgramObject> object = find_program(context, program);
    if (!object || !link_through_cache(context, *object)) encode::LinkProgram(context, program);
    relinked(context, program);
}

void api::ProgramBinary(Context& context, GLuint program, GLenum format, const void* binary,
                        GLsizei length) {
    encode::ProgramBinary(context, program, format, binary, length);
    forget_recipe(context, program);
    relinked(context, program);
}

void api::ValidateProgram(Context& context, GLuint program) {
    encode::ValidateProgram(context, program);
    outdate(context, program);
}

void api::TransformFeedbackVaryings(Context& context, GLuint program, GLsizei count,
                                    const GLchar* const* names, GLenum mode) {
    // The call will fail, and so the program need not have that many names.
    const bool is_too_many =
        mode == GL_SEPARATE_ATTRIBS &&
        count > context.mirror.integer(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS);
    encode::TransformFeedbackVaryings(context, program, count, is_too_many ? nullptr : names, mode);
}

void api::UseProgram(Context& context, GLuint name) {
    std::shared_ptr<ProgramObject> program = name != 0 ? find_program(context, name) : nullptr;
    const bool is_usable = name == 0 || (program && reflect(context, *program)->is_linked());
    const bool is_certain =
        is_usable && !context.identity.is_es1() && !context.bound.feedback_may_be_active;
    if (!context.attempt(is_certain, [&] { encode::UseProgram(context, name); })) return;

    // It was deleted, but another context has kept it alive.
    if (name != 0 && !program)
        program = std::make_shared<ProgramObject>(ProgramObject{name, false});
    context.bound.executable = program ? reflect(context, *program) : nullptr;
    context.bound.executable_is_latest = true;
    context.bound.program = std::move(program);
}

void api::BindProgramPipeline(Context& context, GLuint pipeline) {
    std::unique_lock lock(context.group->mutex);
    const bool exists =
        pipeline == 0 || context.names(ObjectKind::kProgramPipeline).contains(pipeline);
    lock.unlock();
    if (context.attempt(exists && !context.bound.feedback_may_be_active,
                        {Op::kBindProgramPipeline, 0, 0},
                        [&] { encode::BindProgramPipeline(context, pipeline); })) {
        context.bound.pipeline = pipeline;
        context.bound.pipeline_vertex_program.reset();
    }
}

void api::UseProgramStages(Context& context, GLuint pipeline, GLbitfield stages, GLuint program) {
    encode::UseProgramStages(context, pipeline, stages, program);
    context.bound.pipeline_vertex_program.reset();
}

}  // namespace goldpipe::guest
