// The functions that [holds] in transport/api/calls.toml names. Each makes its call by `perform`,
// and keeps account of the memory that the call takes or keeps alive. One that takes memory throws
// Refusal if there is no room. Objects go by the driver's names.
//
// A call that fails must leave the account as it was. So the driver is asked for its error, unless
// the call is like an earlier one that succeeded: the bindings of a steady frame cost no query.
#pragma once

#include <type_traits>

#include "host_decoder/gl/subject.h"

namespace goldpipe::host {

/// A call to the driver, which does not outlive the expression that it was made in.
class Perform {
public:
    template <typename Work>
    Perform(const Work& work)  // NOLINT(google-explicit-constructor): it stands for a lambda.
        : work_(&work), run_([](const void* erased) -> std::uint64_t {
              const Work& own = *static_cast<const Work*>(erased);
              if constexpr (std::is_void_v<decltype(own())>) {
                  own();
                  return 0;
              } else {
                  return own();
              }
          }) {}

    std::uint64_t operator()() const { return run_(work_); }

    [[nodiscard]] bool succeeds(Context& context) const {
        context.errors.collect();
        run_(work_);
        return !context.errors.collect();
    }

private:
    const void* work_;
    std::uint64_t (*run_)(const void*);
};

namespace hold {

using Family = NumberedLedger::Family;

// binding_holds.cpp

/// Binds the object to the holder's slot. If the slot is known to be good, and `is_sure(store)`,
/// the call cannot fail. False if it did.
bool bind(Context& context, Perform perform, Holder& holder, Slot slot, ObjectKind kind,
          GLuint name, const auto& is_sure) {
    const Hold* const place = holder.find(slot);
    const Store* const old = place != nullptr ? place->get() : nullptr;
    const bool is_there = old != nullptr
                              ? old->name == name && old->kind == kind && !old->is_deleted
                              : place != nullptr && name == 0;
    if (is_there && holder.is_exact()) return perform(), true;

    Hold store = name != 0 ? context.group.ledger.find(kind, name) : nullptr;
    if (place != nullptr && (store || name == 0) && is_sure(store.get())) {
        perform();
    } else if (!perform.succeeds(context)) {
        return false;
    }
    if (!store && name != 0) store = context.store_of(kind, name);
    holder.set(slot, std::move(store));
    return true;
}

void buffer(Context& context, Perform perform, GLenum target, GLuint name);
void indexed_buffer(Context& context, Perform perform, GLenum target, GLuint index, GLuint name,
                    GLintptr offset = 0, GLsizeiptr size = 1);
void indexed_buffers(Context& context, Perform perform, GLenum target, GLuint first, GLsizei count,
                     const GLuint* names);
void feedback_buffer(Context& context, Perform perform, GLuint feedback, GLuint index, GLuint name);
void new_buffers(Context& context, Perform perform, GLsizei count, const GLuint* names);

// With no `array`, it is the vertex array object that is bound.
void vertex_buffer(Context& context, Perform perform, std::optional<GLuint> array, GLuint index,
                   GLuint name, GLintptr offset, GLsizei stride);
void vertex_buffers(Context& context, Perform perform, std::optional<GLuint> array, GLuint first,
                    GLsizei count, const GLuint* names);
void element_buffer(Context& context, Perform perform, GLuint array, GLuint name);
/// One of the fixed functions' arrays, which `which` enables.
void named_array(Context& context, Perform perform, GLuint array, GLuint name, GLenum which,
                 std::optional<GLenum> unit = {});
void attribute_array(Context& context, Perform perform, GLuint array, GLuint name, GLuint index);
/// After a gl*Pointer call that has succeeded.
void pointed(Context& context, unsigned slot);
void push_client_attributes(Context& context, Perform perform);
void pop_client_attributes(Context& context, Perform perform);

void renderbuffer(Context& context, Perform perform, GLuint name);
void attachment(Context& context, Perform perform, GLenum target, GLenum point, ObjectKind kind,
                GLuint name);
void named_attachment(Context& context, Perform perform, GLuint framebuffer, GLenum point,
                      ObjectKind kind, GLuint name);

void deletion(Context& context, Perform perform, ObjectKind kind, GLsizei count,
              const GLuint* names);
/// Outside a primitive, before any call, if the context's holdings need it.
void tend(Context& context);

// texture_holds.cpp

void active_unit(Context& context, Perform perform, GLenum unit);
void texture(Context& context, Perform perform, GLenum target, GLuint name,
             std::optional<GLenum> unit = {});
/// Each goes to its own target, and zero empties the unit.
void textures(Context& context, Perform perform, GLuint first, GLsizei count, const GLuint* names);
void image_textures(Context& context, Perform perform, GLuint first, GLsizei count,
                    const GLuint* names);
void push_attributes(Context& context, Perform perform, GLbitfield mask);
void pop_attributes(Context& context, Perform perform);
/// Asks the driver what display lists or a pop have bound.
void settle_textures(Context& context);

void texture_buffer(Context& context, Perform perform, const Subject& subject, GLuint name);
void view(Context& context, Perform perform, GLuint name, GLuint original);
void image(Context& context, Perform perform, const Subject& subject, const GuestImage* source);
GLuint64 handle(Context& context, Perform perform, GLuint name);
void residence(Context& context, Perform perform, GLuint64 handle, bool is_resident);

// program_holds.cpp

GLuint new_program(Context& context, Perform perform);
GLuint linked_source(Context& context, Perform perform, GLsizei count, const GLchar* const* texts);
void source(Context& context, Perform perform, GLuint shader, GLsizei count,
            const GLchar* const* texts);
void binary(Context& context, Perform perform, GLsizei count, const GLuint* names, GLsizei length);
void compilation(Context& context, Perform perform, GLuint shader);
/// False if the call raised an error.
bool link(Context& context, Perform perform, GLuint program);
void link_from_source(Context& context, Perform perform, GLuint program);
/// Of a shader or a program, which may have been deleted. Null if there is none.
Hold program_store(Context& context, GLuint name);
void attached_shader(Context& context, Perform perform, GLuint program, GLuint shader,
                     bool is_attached);
void program_deletion(Context& context, Perform perform, GLuint name);
/// Gives back the memory of deleted programs that have since gone out of use.
void sweep_programs(Context& context);

// numbered_holds.cpp

/// The call returns the first of `count` new numbers.
GLuint new_range(Context& context, Perform perform, Family family, std::int64_t count);
void new_numbers(Context& context, Perform perform, Family family, GLsizei count,
                 const GLuint* numbers);
/// The call makes the object, unless it is there.
void number(Context& context, Perform perform, Family family, GLuint number);
void range_deletion(Context& context, Perform perform, Family family, GLuint first, GLsizei count);
void numbers_deletion(Context& context, Perform perform, Family family, GLsizei count,
                      const GLuint* numbers);
/// With no `program`, it is the one that is bound to the target.
void assembly(Context& context, Perform perform, GLenum target, GLsizei length,
              std::optional<GLuint> program = {});
/// With no `text`, the call deletes it.
void named_string(Context& context, Perform perform, GLint name_length, const GLchar* name,
                  GLint length = 0, const GLchar* text = nullptr);
void new_list(Context& context, Perform perform, GLuint list);
void end_list(Context& context, Perform perform);
void run_lists(Context& context, Perform perform);
/// Before a command of that size, or a piece of a buffer, goes into the list that is open.
void compiled(Context& context, std::uint64_t bytes);

}  // namespace hold
}  // namespace goldpipe::host
