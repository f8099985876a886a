// Shaders and programs. What a driver's compiler keeps is estimated from the length of the source.
#include <cstring>

#include "host_decoder/gl/allocation.h"
#include "host_decoder/gl/holds.h"
#include "host_decoder/gl/precision.h"

namespace goldpipe::host {
namespace {

constexpr ObjectKind kKind = ObjectKind::kProgram;

// The parts of their stores.
constexpr std::uint32_t kSource = 0;
constexpr std::uint32_t kCode = 1;

// These cover what llvmpipe keeps for ordinary shaders. Much of a long source is never compiled.
constexpr std::uint64_t kBytesOfAnyShader = 96 << 10;
constexpr std::uint64_t kBytesOfAnyProgram = 224 << 10;
constexpr std::uint64_t kCodeForEachByte = 2;

/// How many deleted programs are looked at again with each further deletion.
constexpr std::size_t kSweptAtOnce = 8;

std::uint64_t length_of(GLsizei count, const GLchar* const* texts) {
    std::uint64_t length = 0;
    for (GLsizei i = 0; i < count; ++i) length += std::strlen(texts[i]);
    return length;
}

/// A name that has no store is not there, and the driver will say so.
bool fill(Context& context, Perform perform, const Hold& store, std::uint32_t part,
          std::uint64_t bytes) {
    if (!store) return perform(), false;
    const Store::Change change{Store::Part{part, bytes}};
    Charge charge = reserve(context, store->growth(change));
    if (!perform.succeeds(context)) return false;
    store->apply(change, std::move(charge));
    return true;
}

auto is_program_in(Context& context) {
    return [&context](GLuint name) { return context.gl.IsProgram(name) != GL_FALSE; };
}

}  // namespace

Hold hold::program_store(Context& context, GLuint name) {
    const Hold store = context.group.ledger.find(kKind, name);
    return store ? store : context.group.ledger.recall(kKind, name);
}

GLuint hold::new_program(Context& context, Perform perform) {
    const auto name = static_cast<GLuint>(perform());
    if (name == 0) return 0;
    context.group.ledger.close(kKind, name);  // The name's last owner is gone for sure.
    context.store_of(kKind, name);
    return name;
}

GLuint hold::linked_source(Context& context, Perform perform, GLsizei count,
                           const GLchar* const* texts) {
    const std::uint64_t bytes = kBytesOfAnyProgram + kCodeForEachByte * length_of(count, texts);
    Charge charge = reserve(context, bytes);
    const GLuint name = new_program(context, perform);
    if (const Hold store = program_store(context, name))
        store->apply({Store::Part{kCode, bytes}}, std::move(charge));
    return name;
}

void hold::source(Context& context, Perform perform, GLuint shader, GLsizei count,
                  const GLchar* const* texts) {
    const Hold store = program_store(context, shader);
    if (store && store->bytes_of(kCode) != 0) keep_compiled_source(context, *store);
    fill(context, perform, store, kSource, length_of(count, texts));
}

void hold::binary(Context& context, Perform perform, GLsizei count, const GLuint* names,
                  GLsizei length) {
    const std::uint64_t bytes = kBytesOfAnyProgram + kCodeForEachByte * std::max(length, 0);
    const Hold first = count > 0 ? program_store(context, names[0]) : nullptr;
    fill(context, perform, first, kCode, bytes);
    for (GLsizei i = 1; i < count && first; ++i) {
        const Hold other = program_store(context, names[i]);
        if (other && other != first) other->apply({.least = bytes}, reserve(context, 0));
    }
}

void hold::compilation(Context& context, Perform perform, GLuint shader) {
    const Hold store = program_store(context, shader);
    const std::uint64_t length = store ? store->bytes_of(kSource) : 0;
    if (fill(context, perform, store, kCode, kBytesOfAnyShader + kCodeForEachByte * length))
        store->compiled_source.store(nullptr);
}

bool hold::link(Context& context, Perform perform, GLuint program) {
    const Hold store = program_store(context, program);
    std::uint64_t length = 0;
    const Holder shaders = store ? store->with_parts([](Holder& own) { return own; }) : Holder();
    for (const auto& [slot, shader] : shaders.entries())
        length += shader ? shader->bytes_of(kSource) : 0;
    return fill(context, perform, store, kCode, kBytesOfAnyProgram + kCodeForEachByte * length);
}

void hold::link_from_source(Context& context, Perform perform, GLuint program) {
    if (link(context, perform, program)) relink_in_highp(context, program);
}

void hold::attached_shader(Context& context, Perform perform, GLuint program, GLuint shader,
                           bool is_attached) {
    const Hold store = program_store(context, program);
    if (!perform.succeeds(context) || !store) return;
    // Whatever a driver accepts, programs cannot hold each other in a circle.
    store->target = GL_PROGRAM;
    Hold attached = program_store(context, shader);
    if (attached && attached->target == GL_PROGRAM) return;
    store->with_parts([&](Holder& holder) {
        is_attached ? holder.set({shader}, std::move(attached)) : holder.erase({shader});
    });
}

void hold::program_deletion(Context& context, Perform perform, GLuint name) {
    Ledger& ledger = context.group.ledger;
    const Hold store = program_store(context, name);
    if (!store) return static_cast<void>(perform());
    const bool is_shader = context.gl.IsShader(name) != GL_FALSE;
    if (!perform.succeeds(context) || ledger.find(kKind, name) != store) return;
    if (is_shader) {
        ledger.close(kKind, name);
        return ledger.remember(name, store);
    }
    ledger.linger(name);
    ledger.sweep(is_program_in(context), kSweptAtOnce);
}

void hold::sweep_programs(Context& context) {
    context.group.ledger.sweep(is_program_in(context));
}

}  // namespace goldpipe::host
