// The fixed parts of the messages that are not plain GL calls.
// transport/api/messages.toml lists each message's fields.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "transport/api/context_kind.h"
#include "transport/api/geometry.h"
#include "transport/api/gl.h"

namespace goldpipe::wire {

/// An EGL object, numbered by the guest. No number is used twice in a process.
enum class Handle : std::uint32_t { kNone = 0 };

/// One of a process's timelines, numbered by the guest.
enum class TimelineId : std::uint32_t { kFirst = 0 };

/// A point on a timeline. The first is 1.
enum class Ticket : std::uint64_t { kNone = 0 };

/// A shared region's name, which is hard to guess.
enum class RegionKey : std::uint64_t {};
inline constexpr std::uint64_t kLargestRegion = std::uint64_t{1} << 31;
/// For a guest. Each takes up to two of the 65,530 mappings that Linux lets a process have.
inline constexpr std::size_t kMostRegions = 8192;

/// A reply goes in the stage only if that leaves this many bytes, for a driver that writes past it.
inline constexpr std::size_t kStageSlack = 64;

/// Where a buffer's bytes from `offset` on lie in the region of a ReadAhead. They keep their
/// alignment.
constexpr std::size_t place_of_read_ahead(std::int64_t offset) {
    return 64 + static_cast<std::size_t>(offset % 64);
}

struct QueryResult {
    enum class State : std::uint64_t {
        kUnknown,  ///< There is no such query, or it is active.
        kPending,
        kThere,
    };

    std::uint64_t value = 0;
    State state = State::kUnknown;
};
static_assert(sizeof(QueryResult) == 16);
inline constexpr std::size_t kMostPolledQueries = 512;

struct Attribute {
    EGLint name;
    EGLint value;
};

/// Those that cross the pipe, of a new context and of a new image of a texture or a renderbuffer.
inline constexpr std::array<EGLint, 11> kContextAttributes{
    EGL_CONTEXT_MAJOR_VERSION,
    EGL_CONTEXT_MINOR_VERSION,
    EGL_CONTEXT_FLAGS_KHR,
    EGL_CONTEXT_OPENGL_PROFILE_MASK,
    EGL_CONTEXT_OPENGL_DEBUG,
    EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE,
    EGL_CONTEXT_OPENGL_ROBUST_ACCESS,
    EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT,
    EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY,
    EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
    EGL_CONTEXT_RELEASE_BEHAVIOR_KHR};
inline constexpr std::array<EGLint, 3> kImageAttributes{
    EGL_GL_TEXTURE_LEVEL, EGL_GL_TEXTURE_ZOFFSET, EGL_IMAGE_PRESERVED};

/// The last value of `name`.
constexpr EGLint value_of(std::span<const Attribute> attributes, EGLint name,
                          EGLint otherwise = 0) {
    for (const Attribute& each : attributes) {
        if (each.name == name) otherwise = each.value;
    }
    return otherwise;
}

/// Of a new context, as ContextKind counts them.
constexpr int wanted_version(std::span<const Attribute> attributes) {
    return 10 * std::clamp(value_of(attributes, EGL_CONTEXT_MAJOR_VERSION, 1), 0, 9) +
           std::clamp(value_of(attributes, EGL_CONTEXT_MINOR_VERSION), 0, 9);
}

struct Binding {
    Handle context = Handle::kNone;
    Handle draw = Handle::kNone;
    Handle read = Handle::kNone;
};

using goldpipe::Extent;

inline constexpr std::int32_t kLargestSurfaceSide = 16384;

/// The targets that CreateImage takes: those whose buffer is a GL name, and not a pointer.
constexpr bool is_image_target(EGLenum target) {
    return target == EGL_GL_RENDERBUFFER ||
           (target >= EGL_GL_TEXTURE_2D && target <= EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z);
}

/// The attributes of a config that the host reports, in this order.
inline constexpr std::array kConfigAttributes{EGL_CONFIG_ID,          EGL_BUFFER_SIZE,
                                              EGL_RED_SIZE,           EGL_GREEN_SIZE,
                                              EGL_BLUE_SIZE,          EGL_ALPHA_SIZE,
                                              EGL_DEPTH_SIZE,         EGL_STENCIL_SIZE,
                                              EGL_SAMPLE_BUFFERS,     EGL_SAMPLES,
                                              EGL_CONFIG_CAVEAT,      EGL_CONFORMANT,
                                              EGL_RENDERABLE_TYPE,

                                              EGL_MAX_PBUFFER_WIDTH,  EGL_MAX_PBUFFER_HEIGHT,
                                              EGL_MAX_PBUFFER_PIXELS, EGL_COLOR_COMPONENT_TYPE_EXT};
using ConfigValues = std::array<EGLint, kConfigAttributes.size()>;

/// The strings of a context that the host reports, in this order.
inline constexpr std::array<GLenum, 5> kContextStrings{GL_VENDOR, GL_RENDERER, GL_VERSION,
                                                       GL_SHADING_LANGUAGE_VERSION, GL_EXTENSIONS};

/// A piece of context state, as glGetIntegerv and glGetFloatv give it.
struct StateValue {
    GLenum name = GL_NONE;
    std::array<GLint, 4> integers{};
    std::array<GLfloat, 4> floats{};
};
static_assert(sizeof(StateValue) == 36);

struct ArrayFormat {
    GLint components = 4;
    GLenum type = GL_FLOAT;
    GLsizei stride = 0;
    GLboolean normalized = GL_FALSE;
    GLboolean integer = GL_FALSE;
    GLboolean is_long = GL_FALSE;  ///< Of glVertexAttribLPointer.
    std::uint8_t reserved = 0;
    bool operator==(const ArrayFormat&) const = default;
};

/// A client-side array of one draw.
struct ClientArray {
    std::uint32_t slot;
    std::uint32_t offset;  ///< Of the first element that the draw reads, in the draw's vertex data.
    ArrayFormat format;
};
static_assert(sizeof(ClientArray) == 24);

/// One array of a vertex array object, as the driver has it.
struct ArrayState {
    std::uint64_t offset;  ///< Zero unless it has a buffer.
    std::uint32_t slot;
    std::uint32_t is_enabled;
    GLuint buffer;
    GLuint divisor;
    ArrayFormat format;
};
static_assert(sizeof(ArrayState) == 40);

/// The highest of each kind of context, as ContextKind counts them. Zero where there is none.
struct Versions {
    std::int32_t core;
    std::int32_t compatibility;
    std::int32_t es1;
    std::int32_t es2;
};

struct PixelRead {
    GLint x;
    GLint y;
    GLsizei width;
    GLsizei height;
    GLenum format;
    GLenum type;
    std::uint32_t is_bounded;  ///< Whether this is glReadnPixels.
    GLsizei bound;
};
static_assert(sizeof(PixelRead) == 32);

/// Large images cross in bands of about this many bytes. Each is then still in the cache when the
/// other side copies it, and the two sides copy at the same time.
inline constexpr std::size_t kBandSize = std::size_t{256} << 10;

struct UploadBand {
    GLenum target;
    GLint level;
    GLint x;
    GLint y;
    GLsizei width;
    GLsizei height;  ///< Of the whole call.
    GLenum format;
    GLenum type;
    GLint first_row;
    GLsizei row_count;
};
static_assert(sizeof(UploadBand) == 40);

/// What a reflection reports of glGetShaderiv and glGetProgramiv.
inline constexpr std::array<GLenum, 2> kShaderProperties{GL_COMPILE_STATUS, GL_INFO_LOG_LENGTH};
inline constexpr std::array<GLenum, 8> kProgramProperties{
    GL_LINK_STATUS,           GL_INFO_LOG_LENGTH,
    GL_ACTIVE_ATTRIBUTES,     GL_ACTIVE_ATTRIBUTE_MAX_LENGTH,
    GL_ACTIVE_UNIFORMS,       GL_ACTIVE_UNIFORM_MAX_LENGTH,
    GL_ACTIVE_UNIFORM_BLOCKS, GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH};

/// An active attribute or uniform of a program.
struct Variable {
    GLenum type;
    GLint size;
};

struct DebugMessage {
    GLenum source;
    GLenum type;
    GLuint id;
    GLenum severity;
};

}  // namespace goldpipe::wire
