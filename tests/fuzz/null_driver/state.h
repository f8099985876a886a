// What the null driver remembers: no more than decides which bytes a call touches, or what it
// answers.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "host_decoder/gl/objects.h"

namespace goldpipe::null {

/// Each of its EGL devices behaves as one kind of driver does.
struct Device {
    bool is_gpu;
    bool has_es1;
    bool has_srgb_pbuffers;
    const char* renderer;
    const char* extensions;
};

struct Buffer {
    GLsizeiptr size = 0;
    bool is_immutable = false;
    GLbitfield access = 0;  ///< Zero unless it is mapped.
    std::vector<std::byte> mapping;
    const std::byte* pinned = nullptr;
};

struct Array {
    bool is_enabled = false;
    GLint size = 4;
    GLenum type = GL_FLOAT;
    GLsizei stride = 0;
    GLuint buffer = 0;
    GLuint divisor = 0;
    const void* pointer = nullptr;
};

struct ArrayObject {
    /// By an attribute's index, or by an array's enum and, above that, its texture unit.
    std::map<GLuint, Array> arrays;
    GLuint elements = 0;
};

struct Shared {
    GLuint last_name = 0;
    std::map<GLuint, Buffer> buffers;
    std::map<GLuint, GLenum> texture_targets;
    std::set<GLuint> shaders;
    std::set<GLuint> programs;
};

struct Context {
    const Device& device;
    ContextKind kind;
    std::shared_ptr<Shared> shared;
    GLenum error = GL_NO_ERROR;
    bool is_in_primitive = false;
    std::map<GLenum, GLint> integers;  ///< Bindings by their queries, pixel stores and switches.
    std::map<std::pair<GLenum, GLint>, GLuint> textures;  ///< By query and unit.
    std::map<GLuint, ArrayObject> array_objects;
    std::span<std::byte> selection;
    std::span<std::byte> feedback;
    std::string source;
    GLDEBUGPROC debug_callback = nullptr;
    const void* debug_argument = nullptr;

    [[nodiscard]] GLint get(GLenum name, GLint otherwise = 0) const {
        const auto found = integers.find(name);
        return found != integers.end() ? found->second : otherwise;
    }
    ArrayObject& array_object() { return array_objects[get(GL_VERTEX_ARRAY_BINDING)]; }
};

/// A GL call with no context is a fault of the renderer's.
Context& current();

using Function = void (*)();
struct Symbol {
    const char* name;
    Function function;
};
extern const std::span<const Symbol> gl_symbols;

}  // namespace goldpipe::null
