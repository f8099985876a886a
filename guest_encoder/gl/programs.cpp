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
    if (!context.attempt(is_certain && !context.kind.is_es1(), [&] { send(name); })) {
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

void use(Context& context, GLuint name, std::shared_ptr<ProgramObject> program) {
    // It was deleted, but another context has kept it alive.
    if (name != 0 && !program)
        program = std::make_shared<ProgramObject>(ProgramObject{name, false});
    context.bound.executable = program ? reflect(context, *program) : nullptr;
    context.bound.executable_is_latest = true;
    context.bound.program = std::move(program);
}

SlotMask slots_of(const Context& context, const Reflection* program) {
    if (program == nullptr || !program->is_linked()) return kAllSlots;
    if (!context.kind.is_compatibility()) return program->used_slots;
    // It may have no vertex shader, and leave that stage to the fixed-function pipeline.
    if (program->attributes.all().empty()) return kAllSlots;
    const SlotMask places =
        program->used_places | slot_bit(kPositionPlace) | slot_bit(kEdgeFlagPlace);
    // Attribute 0 stands for the position.
    return program->used_slots | slot_bit(0) | places << first_named_slot(context.kind);
}

/// For a call that changes a shader in a way that the cache does not follow.
void spoil(Context& context, GLuint shader) {
    forget_recipe(context, shader);
    outdate(context, shader);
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

void note_program_in_use(Context& context, GLuint name) {
    use(context, name, name != 0 ? find_program(context, name) : nullptr);
}

SlotMask slots_in_use(Context& context) {
    Bindings& bound = context.bound;
    if (context.mode_buffers.mode != GL_RENDER) return kAllSlots;
    if (bound.program) return slots_of(context, bound.executable.get());
    if (bound.pipeline == 0)
        return context.kind.has_fixed_function() ? context.fixed_function.slots_in_use(context.kind)
                                                 : 0;

    if (!bound.pipeline_vertex_program) {
        GLint program = 0;
        encode::GetProgramPipelineiv(context, bound.pipeline, GL_VERTEX_SHADER, &program);
        bound.pipeline_vertex_program = program;
    }
    if (bound.pipeline_vertex_program == 0U && !context.kind.is_compatibility()) return 0;
    return slots_of(context, reflect_program(context, *bound.pipeline_vertex_program).get());
}

GLuint api::CreateShader(Context& context, GLenum type) {
    const bool is_certain = type == GL_VERTEX_SHADER || type == GL_FRAGMENT_SHADER ||
                            (type == GL_COMPUTE_SHADER && context.kind.is_at_least(31, 43)) ||
                            (type == GL_GEOMETRY_SHADER && context.kind.version >= 32);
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

void api::DeleteObjectARB(Context& context, GLuint object) {
    encode::DeleteObjectARB(context, object);
    if (context.kind.is_desktop() && find_program(context, object))
        forget_names(context, ObjectKind::kProgram, 1, &object);
}

void api::ShaderSource(Context& context, GLuint shader, GLsizei count, const GLchar* const* texts,
                       const GLint* lengths) {
    // A deleted shader lives on while it is attached. With no shader at all, the call will fail,
    // and so the program need not have any texts.
    const std::shared_ptr<ProgramObject> object = find_program(context, shader);
    const bool exists = object ? object->is_shader : encode::IsShader(context, shader) != GL_FALSE;
    encode::ShaderSource(context, shader, count, exists ? texts : nullptr, lengths);
}

void api::CompileShader(Context& context, GLuint shader) {
    encode::CompileShader(context, shader);
    outdate(context, shader);
}

void api::ShaderBinary(Context& context, GLsizei count, const GLuint* shaders, GLenum format,
                       const void* binary, GLsizei length) {
    encode::ShaderBinary(context, count, shaders, format, binary, length);
    for (GLsizei i = 0; shaders != nullptr && i < count; ++i) spoil(context, shaders[i]);
}

void api::SpecializeShader(Context& context, GLuint shader, const GLchar* entry_point, GLuint count,
                           const GLuint* indices, const GLuint* values) {
    encode::SpecializeShader(context, shader, entry_point, count, indices, values);
    spoil(context, shader);
}

void api::CompileShaderIncludeARB(Context& context, GLuint shader, GLsizei count,
                                  const GLchar* const* paths, const GLint* lengths) {
    encode::CompileShaderIncludeARB(context, shader, count, paths, lengths);
    spoil(context, shader);
}

void api::NamedStringARB(Context& context, GLenum type, GLint name_length, const GLchar* name,
                         GLint length, const GLchar* text) {
    encode::NamedStringARB(context, type, name_length, name, length, text);
    const std::lock_guard lock(context.group->mutex);
    context.group->has_unknown_recipes = true;  // Any shader may include it.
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
        is_usable && !context.kind.is_es1() && !context.bound.feedback_may_be_active;
    if (!context.attempt(is_certain, [&] { encode::UseProgram(context, name); })) return;
    if (context.bound.executable_is_latest || !context.bound.program) context.judge_binding();
    use(context, name, std::move(program));
}

GLuint api::GetHandleARB(Context& context, GLenum name) {
    if (context.kind.is_es()) throw Refused(GL_INVALID_OPERATION);
    if (name != GL_PROGRAM_OBJECT_ARB) throw Refused(GL_INVALID_ENUM);
    return context.bound.program ? context.bound.program->name : 0;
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
