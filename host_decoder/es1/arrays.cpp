// Vertex arrays. Desktop GL takes none in fixed point, no coordinates in bytes, and no point sizes.
// Each draw converts what it reads of those, and draws sized points one by one.
//
// The driver still holds each array's buffer, so that it lives and dies as it should. The array of
// fog coordinates, which is never enabled, holds that of the point sizes.
#include <cmath>
#include <cstring>

#include "host_decoder/es1/stand_in.h"
#include "host_decoder/gl/unbound.h"
#include "transport/api/sizes.h"
#include "transport/api/vertex_range.h"

namespace goldpipe::host::es1 {
namespace {

constexpr std::int64_t kMostConvertedVertices = 1 << 24;

unsigned place_of(GLenum NamedArray::*field, GLenum name) {
    const ContextKind kind{Profile::kEs, 11};
    const unsigned place = named_slot(kind, field, name);
    if (place != kTexCoordPlace) return place;
    return named_slot(kind, field, name, integer(GL_CLIENT_ACTIVE_TEXTURE) - GL_TEXTURE0);
}

/// These two need the array's unit active.
void point_desktop(unsigned place, GLint size, GLenum type, GLsizei stride, const void* pointer) {
    switch (place) {
    case kPositionPlace: return desktop().VertexPointer(size, type, stride, pointer);
    case kNormalPlace: return desktop().NormalPointer(type, stride, pointer);
    case kColorPlace: return desktop().ColorPointer(size, type, stride, pointer);
    case kPointSizePlace: return desktop().FogCoordPointer(type, stride, pointer);
    default: return desktop().TexCoordPointer(size, type, stride, pointer);
    }
}

GLuint buffer_of(unsigned place) {
    return integer(place == kPointSizePlace ? GL_FOG_COORD_ARRAY_BUFFER_BINDING
                                            : named_array_at(place).buffer_query);
}

void set_pointer(GLenum name, GLint size, GLenum type, GLsizei stride, const void* pointer) {
    const unsigned place = place_of(&NamedArray::name, name);
    if (place == kSlotCount) return raise(GL_INVALID_OPERATION);
    const GLint least = name == GL_COLOR_ARRAY ? 4 : name == GL_POINT_SIZE_ARRAY_OES ? 1 : 2;
    const bool is_legal_type = type == GL_FLOAT || type == GL_FIXED ||
                               (name == GL_COLOR_ARRAY ? type == GL_UNSIGNED_BYTE
                                                       : place != kPointSizePlace &&
                                                             (type == GL_BYTE || type == GL_SHORT));
    if (stride < 0) return raise(GL_INVALID_VALUE);
    if (!is_legal_type) return raise(GL_INVALID_ENUM);
    if (size < least || size > 4) return raise(GL_INVALID_VALUE);

    const bool is_converted = type == GL_FIXED || (type == GL_BYTE && place != kNormalPlace);
    StandIn& own = state();
    own.arrays[place] = {{size, type, stride}, pointer};
    own.converted =
        is_converted ? own.converted | slot_bit(place) : own.converted & ~slot_bit(place);
    point_desktop(place, size, is_converted ? GL_FLOAT : type, stride, pointer);
}

template <bool IsEnabled>
void set_enabled(GLenum name) {
    const unsigned place = place_of(&NamedArray::name, name);
    if (place == kSlotCount) return raise(GL_INVALID_ENUM);
    SlotMask& enabled = state().enabled;
    enabled = IsEnabled ? enabled | slot_bit(place) : enabled & ~slot_bit(place);
    if (place != kPointSizePlace)
        (IsEnabled ? desktop().EnableClientState : desktop().DisableClientState)(name);
}

/// From the buffer that is bound there. Empty if it does not have them all.
std::vector<std::byte> read_buffer(GLenum target, Size offset, Size size) {
    GLint held = 0;
    desktop().GetBufferParameteriv(target, GL_BUFFER_SIZE, &held);
    if (offset + size > held) return {};
    std::vector<std::byte> bytes(size.value());
    desktop().GetBufferSubData(target, offset.value(), bytes.size(), bytes.data());
    return bytes;
}

/// Empty if its buffer, which must be bound, is too short.
std::vector<GLfloat> convert(const StandIn::Array& array, GLuint buffer,
                             const ElementRange& range) {
    const auto& [format, pointer] = array;
    const int size = vertex_size(format.components, format.type);
    const std::size_t stride = format.stride != 0 ? format.stride : size;
    if (range.count > kMostConvertedVertices) return {};
    const auto start = reinterpret_cast<std::uintptr_t>(pointer);
    const auto* from = reinterpret_cast<const std::byte*>(start + range.first * stride);
    std::vector<std::byte> copy;
    if (buffer != 0) {
        copy = read_buffer(GL_ARRAY_BUFFER, Size(start) + Size(range.first) * stride,
                           array_extent(range, size, stride));
        if (copy.empty()) return {};
        from = copy.data();
    }

    std::vector<GLfloat> floats(range.count * format.components);
    for (std::size_t i = 0; i < floats.size(); ++i) {
        const std::byte* const vertex = from + i / format.components * stride;
        const std::size_t component = i % format.components;
        GLfixed word = 0;
        if (format.type != GL_BYTE)
            std::memcpy(&word, vertex + sizeof(word) * component, sizeof(word));
        floats[i] = format.type == GL_BYTE    ? static_cast<GLbyte>(vertex[component])
                    : format.type == GL_FIXED ? from_fixed(word)
                                              : std::bit_cast<GLfloat>(word);
    }
    return floats;
}

/// For the length of a draw, the driver's arrays point to floats.
class Converted {
public:
    Converted(SlotMask places, const ElementRange& range) : places_(places) {
        for_each_slot(places, [&](unsigned place) {
            select(place);
            buffers_[place] = buffer_of(place);
            desktop().BindBuffer(GL_ARRAY_BUFFER, buffers_[place]);
            const StandIn::Array& array = state().arrays[place];
            values[place] = convert(array, buffers_[place], range);
            desktop().BindBuffer(GL_ARRAY_BUFFER, 0);
            if (place == kPointSizePlace) return;
            // An array that is too short may be one that the draw does not read.
            if (values[place].empty())
                return desktop().DisableClientState(named_array_at(place).name);
            const std::uintptr_t origin = reinterpret_cast<std::uintptr_t>(values[place].data()) -
                                          range.first * array.format.components * sizeof(GLfloat);
            point_desktop(place, array.format.components, GL_FLOAT, 0,
                          reinterpret_cast<const void*>(origin));
        });
    }
    Converted(const Converted&) = delete;
    Converted& operator=(const Converted&) = delete;
    ~Converted() {
        for_each_slot(places_ & ~slot_bit(kPointSizePlace), [this](unsigned place) {
            select(place);
            const auto& [format, pointer] = state().arrays[place];
            desktop().BindBuffer(GL_ARRAY_BUFFER, buffers_[place]);
            point_desktop(place, format.components, GL_FLOAT, format.stride, pointer);
            desktop().EnableClientState(named_array_at(place).name);
        });
        desktop().BindBuffer(GL_ARRAY_BUFFER, programs_buffer_);
        desktop().ClientActiveTexture(programs_unit_);
    }

    std::array<std::vector<GLfloat>, kSecondaryColorPlace> values;

private:
    static void select(unsigned place) {
        if (place >= kTexCoordPlace)
            desktop().ClientActiveTexture(GL_TEXTURE0 + place - kTexCoordPlace);
    }

    const SlotMask places_;
    const GLuint programs_buffer_ = integer(GL_ARRAY_BUFFER_BINDING);
    const GLenum programs_unit_ = integer(GL_CLIENT_ACTIVE_TEXTURE);
    std::array<GLuint, kSecondaryColorPlace> buffers_{};
};

void draw_sized_points(const Draw& draw, std::span<const std::byte> indices,
                       std::span<const GLfloat> sizes, GLint first_vertex) {
    GLfloat programs_size = 1;
    desktop().GetFloatv(GL_POINT_SIZE, &programs_size);
    const int step = index_size(draw.index_type);
    for (GLsizei i = 0; i < draw.count; ++i) {
        GLuint vertex = step == 0 ? draw.first + i : 0;
        if (step != 0) std::memcpy(&vertex, &indices[std::size_t{1} * i * step], step);
        desktop().PointSize(
            std::fmax(sizes[vertex - first_vertex], std::numeric_limits<GLfloat>::min()));
        desktop().DrawArrays(GL_POINTS, vertex, 1);
    }
    desktop().PointSize(programs_size);
}

/// `issue()` makes the plain call. The decoders have disabled every array that would lead astray.
template <typename Issue>
void draw(const Draw& draw, const void* index_pointer, Issue issue) {
    if (draw.mode > GL_TRIANGLE_FAN) return raise(GL_INVALID_ENUM);
    const SlotMask sizes = slot_bit(kPointSizePlace);
    const SlotMask places =
        state().enabled & ((state().converted & ~sizes) | (draw.mode == GL_POINTS ? sizes : 0));
    if (places == 0 || draw.count <= 0 || draw.first < 0) return issue();

    const Size length = Size(draw.count) * index_size(draw.index_type);
    std::span indices(static_cast<const std::byte*>(index_pointer), length.value());
    std::vector<std::byte> copy;
    if (length != 0 && integer(GL_ELEMENT_ARRAY_BUFFER_BINDING) != 0) {
        indices = copy = read_buffer(GL_ELEMENT_ARRAY_BUFFER,
                                     reinterpret_cast<std::uintptr_t>(index_pointer), length);
        if (copy.empty()) return;
    }
    const ElementRange range = vertex_range(draw, indices, std::nullopt);
    if (range.first + range.count > std::numeric_limits<GLint>::max() / 16) return;
    const Converted converted(places, range);
    if (const auto& point_sizes = converted.values[kPointSizePlace]; !point_sizes.empty())
        return draw_sized_points(draw, indices, point_sizes, range.first);
    if (copy.empty()) return issue();
    // Another context could change the buffer's indices, to some that were not converted.
    const Unbound unbound(desktop(), GL_ELEMENT_ARRAY_BUFFER,
                          integer(GL_ELEMENT_ARRAY_BUFFER_BINDING));
    desktop().DrawElements(draw.mode, draw.count, draw.index_type, copy.data());
}

}  // namespace

std::optional<GLint> array_state(GLenum name) {
    const StandIn& own = state();
    switch (name) {
    case GL_POINT_SIZE_ARRAY_OES: return (own.enabled & slot_bit(kPointSizePlace)) != 0;
    case GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES: return buffer_of(kPointSizePlace);
    case GL_POINT_SIZE_ARRAY_STRIDE_OES: return own.arrays[kPointSizePlace].format.stride;
    default: break;
    }
    const unsigned place = name != GL_NONE ? place_of(&NamedArray::type_query, name) : kSlotCount;
    if (place == kSlotCount) return std::nullopt;
    return own.arrays[place].format.type;
}

void add_arrays(Driver& es) {
    es.EnableClientState = set_enabled<true>;
    es.DisableClientState = set_enabled<false>;
    es.VertexPointer = [](GLint size, GLenum type, GLsizei stride, const void* pointer) {
        set_pointer(GL_VERTEX_ARRAY, size, type, stride, pointer);
    };
    es.ColorPointer = [](GLint size, GLenum type, GLsizei stride, const void* pointer) {
        set_pointer(GL_COLOR_ARRAY, size, type, stride, pointer);
    };
    es.TexCoordPointer = [](GLint size, GLenum type, GLsizei stride, const void* pointer) {
        set_pointer(GL_TEXTURE_COORD_ARRAY, size, type, stride, pointer);
    };
    es.NormalPointer = [](GLenum type, GLsizei stride, const void* pointer) {
        set_pointer(GL_NORMAL_ARRAY, 3, type, stride, pointer);
    };
    es.PointSizePointerOES = [](GLenum type, GLsizei stride, const void* pointer) {
        set_pointer(GL_POINT_SIZE_ARRAY_OES, 1, type, stride, pointer);
    };
    es.GetPointerv = [](GLenum name, void** pointer) {
        if (name == GL_POINT_SIZE_ARRAY_POINTER_OES) return;  // The guest has it.
        desktop().GetPointerv(only_es(name), pointer);
    };

    es.DrawArrays = [](GLenum mode, GLint first, GLsizei count) {
        draw({mode, count, GL_NONE, first}, nullptr,
             [&] { desktop().DrawArrays(mode, first, count); });
    };
    es.DrawElements = [](GLenum mode, GLsizei count, GLenum type, const void* indices) {
        if (index_size(type) == 0) return raise(GL_INVALID_ENUM);
        draw({mode, count, type}, indices,
             [&] { desktop().DrawElements(mode, count, type, indices); });
    };
    // The guest sends these as single draws. The driver's own would read an array as it lies.
    es.MultiDrawArrays = [](auto...) { raise(GL_INVALID_OPERATION); };
    es.MultiDrawElements = [](auto...) { raise(GL_INVALID_OPERATION); };
}

}  // namespace goldpipe::host::es1
