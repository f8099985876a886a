#include "host_decoder/gl/vertex_arrays.h"

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"

namespace goldpipe::host {
namespace {

GLint integer(const Driver& gl, GLenum name) {
    GLint value = 0;
    gl.GetIntegerv(name, &value);
    return value;
}

/// GL reaches a texture coordinate array through the client's active texture unit.
class NamedSlot {
public:
    NamedSlot(const Driver& gl, unsigned place) : array(named_array_at(place)), gl_(gl) {
        if (array.place != kTexCoordPlace) return;
        const GLenum wanted = GL_TEXTURE0 + place - kTexCoordPlace;
        const GLenum active = integer(gl, GL_CLIENT_ACTIVE_TEXTURE);
        if (active == wanted) return;
        programs_unit_ = active;
        gl.ClientActiveTexture(wanted);
    }
    NamedSlot(const NamedSlot&) = delete;
    NamedSlot& operator=(const NamedSlot&) = delete;
    ~NamedSlot() {
        if (programs_unit_ != GL_NONE) gl_.ClientActiveTexture(programs_unit_);
    }

    const NamedArray& array;

private:
    const Driver& gl_;
    GLenum programs_unit_ = GL_NONE;
};

}  // namespace

VertexArrays::VertexArrays(const Driver& gl, const Capabilities& capabilities)
    : gl_(gl),
      kind_(capabilities.kind()),
      has_divisors_(kind_.is_at_least(30, 33) || capabilities.has("GL_ARB_instanced_arrays")) {
    const unsigned attributes = kind_.is_es1() ? 0 : integer(gl, GL_MAX_VERTEX_ATTRIBS);
    slots_ = slot_bit(std::min(attributes, first_named_)) - 1;
    if (!kind_.has_fixed_function()) return;
    const unsigned units =
        integer(gl, kind_.is_es1() ? GL_MAX_TEXTURE_UNITS : GL_MAX_TEXTURE_COORDS);
    for (unsigned place = 0; place < kNamedPlaceCount; ++place) {
        const bool is_spare_unit =
            named_array_at(place).place == kTexCoordPlace && place - kTexCoordPlace >= units;
        if (has_named_place(kind_, place) && !is_spare_unit)
            slots_ |= slot_bit(first_named_ + place);
    }
}

void VertexArrays::refresh() {
    unbacked_ = 0;
    for_each_slot(candidates_, [this](unsigned slot) {
        if (is_unbacked(slot)) unbacked_ |= slot_bit(slot);
    });
    element_buffer_ = integer(gl_, GL_ELEMENT_ARRAY_BUFFER_BINDING);
    is_stale_ = false;
}

GLint VertexArrays::attribute(unsigned slot, GLenum name) const {
    GLint value = 0;
    gl_.GetVertexAttribiv(slot, name, &value);
    return value;
}

bool VertexArrays::is_unbacked(unsigned slot) const {
    if (slot < first_named_) {
        return attribute(slot, GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0 &&
               attribute(slot, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) == 0;
    }
    const NamedSlot named(gl_, slot - first_named_);
    return gl_.IsEnabled(named.array.name) && integer(gl_, named.array.buffer_query) == 0;
}

GLuint VertexArrays::divisor(unsigned slot) const {
    return has_divisors_ && slot < first_named_ ? attribute(slot, GL_VERTEX_ATTRIB_ARRAY_DIVISOR)
                                                : 0;
}

GLuint VertexArrays::watch_attribute(GLuint index) {
    if (index >= first_named_ || (slots_ & slot_bit(index)) == 0)
        return std::numeric_limits<GLuint>::max();
    candidates_ |= slot_bit(index);
    return index;
}

GLenum VertexArrays::watch_named(GLenum array) {
    if (array == GL_PRIMITIVE_RESTART_NV || !kind_.has_fixed_function()) return array;
    // EXT_direct_state_access names an array by its unit.
    const bool names_unit = array - GL_TEXTURE0 < kTexCoordArrayCount;
    const GLenum unit =
        array == GL_TEXTURE_COORD_ARRAY ? integer(gl_, GL_CLIENT_ACTIVE_TEXTURE) : array;
    const SlotMask bit = slots_ & slot_bit(named_slot(kind_, &NamedArray::name,
                                                      names_unit ? GL_TEXTURE_COORD_ARRAY : array,
                                                      unit - GL_TEXTURE0));
    candidates_ |= bit;
    return bit != 0 ? array : GL_NONE;
}

void VertexArrays::set_enabled(unsigned slot, bool is_enabled) const {
    if (slot < first_named_)
        return (is_enabled ? gl_.EnableVertexAttribArray : gl_.DisableVertexAttribArray)(slot);
    const NamedSlot named(gl_, slot - first_named_);
    (is_enabled ? gl_.EnableClientState : gl_.DisableClientState)(named.array.name);
}

void VertexArrays::point(unsigned slot, const wire::ArrayFormat& format,
                         const void* pointer) const {
    const auto& [components, type, stride, normalized, integer, is_long, reserved] = format;
    if (slot < first_named_) {
        if (is_long) return gl_.VertexAttribLPointer(slot, components, type, stride, pointer);
        if (integer) return gl_.VertexAttribIPointer(slot, components, type, stride, pointer);
        return gl_.VertexAttribPointer(slot, components, type, normalized, stride, pointer);
    }
    const NamedSlot named(gl_, slot - first_named_);
    if (named.array.components != 0 && components != named.array.components)
        throw ProtocolError("an array has the wrong number of components");
    switch (named.array.place) {
    case kPositionPlace: return gl_.VertexPointer(components, type, stride, pointer);
    case kNormalPlace: return gl_.NormalPointer(type, stride, pointer);
    case kColorPlace: return gl_.ColorPointer(components, type, stride, pointer);
    case kPointSizePlace: return gl_.PointSizePointerOES(type, stride, pointer);
    case kSecondaryColorPlace: return gl_.SecondaryColorPointer(components, type, stride, pointer);
    case kFogCoordPlace: return gl_.FogCoordPointer(type, stride, pointer);
    case kIndexPlace: return gl_.IndexPointer(type, stride, pointer);
    case kEdgeFlagPlace: return gl_.EdgeFlagPointer(stride, pointer);
    default: return gl_.TexCoordPointer(components, type, stride, pointer);
    }
}

wire::ArrayState VertexArrays::describe_attribute(unsigned slot) const {
    const auto get = [&](GLenum name) { return attribute(slot, name); };
    const auto is = [&](GLenum name) -> GLboolean { return get(name) != 0; };
    wire::ArrayState state{
        0,
        slot,
        is(GL_VERTEX_ATTRIB_ARRAY_ENABLED),
        static_cast<GLuint>(get(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING)),
        divisor(slot),
        {get(GL_VERTEX_ATTRIB_ARRAY_SIZE), static_cast<GLenum>(get(GL_VERTEX_ATTRIB_ARRAY_TYPE)),
         get(GL_VERTEX_ATTRIB_ARRAY_STRIDE), is(GL_VERTEX_ATTRIB_ARRAY_NORMALIZED),
         is(GL_VERTEX_ATTRIB_ARRAY_INTEGER), is(GL_VERTEX_ATTRIB_ARRAY_LONG)}};
    // With no buffer, the offset would be one of the renderer's addresses.
    if (state.buffer == 0) return state;
    if (kind_.version >= 43) {
        const GLint binding = get(GL_VERTEX_ATTRIB_BINDING);
        GLint64 offset = 0;
        gl_.GetInteger64i_v(GL_VERTEX_BINDING_OFFSET, binding, &offset);
        gl_.GetIntegeri_v(GL_VERTEX_BINDING_STRIDE, binding, &state.format.stride);
        state.offset = offset + get(GL_VERTEX_ATTRIB_RELATIVE_OFFSET);
    } else {
        void* pointer = nullptr;
        gl_.GetVertexAttribPointerv(slot, GL_VERTEX_ATTRIB_ARRAY_POINTER, &pointer);
        state.offset = reinterpret_cast<std::uintptr_t>(pointer);
    }
    return state;
}

wire::ArrayState VertexArrays::describe_named(unsigned slot) const {
    const NamedSlot named(gl_, slot - first_named_);
    const NamedArray& array = named.array;
    const auto get = [&](GLenum name, GLint otherwise = 0) {
        return name != GL_NONE ? integer(gl_, name) : otherwise;
    };
    const GLuint buffer = get(array.buffer_query);
    void* pointer = nullptr;
    if (buffer != 0) gl_.GetPointerv(array.pointer_query, &pointer);
    return {
        reinterpret_cast<std::uintptr_t>(pointer),
        slot,
        gl_.IsEnabled(array.name),
        buffer,
        0,
        {get(array.size_query, array.components),
         static_cast<GLenum>(get(array.type_query, GL_UNSIGNED_BYTE)), get(array.stride_query)}};
}

std::vector<wire::ArrayState> VertexArrays::describe() const {
    std::vector<wire::ArrayState> states;
    for_each_slot(slots_, [&](unsigned slot) {
        states.push_back(slot < first_named_ ? describe_attribute(slot) : describe_named(slot));
    });
    return states;
}

void decode::DescribeArrays(Context& context, Call& call, GuestName name) {
    if (context.kind.is_es()) throw Refusal{GL_INVALID_OPERATION};
    const Unobserved unobserved(context);
    const GLuint bound = context.integer(GL_VERTEX_ARRAY_BINDING);
    const GLuint wanted = context.objects.find(ObjectKind::kVertexArray, name);
    if (wanted != bound) context.gl.BindVertexArray(wanted);
    std::vector<wire::ArrayState> states = context.arrays.describe();
    GLuint element_buffer = context.integer(GL_ELEMENT_ARRAY_BUFFER_BINDING);
    if (wanted != bound) context.gl.BindVertexArray(bound);

    for (wire::ArrayState& state : states)
        context.objects.translate(ObjectKind::kBuffer, std::span(&state.buffer, 1));
    context.objects.translate(ObjectKind::kBuffer, std::span(&element_buffer, 1));
    answer::DescribeArrays(call, unobserved.outcome(), element_buffer, states);
}

void wrap::EnableVertexAttribArray(Context& context, GLuint index) {
    context.gl.EnableVertexAttribArray(context.arrays.watch_attribute(index));
}

void wrap::EnableVertexArrayAttrib(Context& context, GLuint array, GLuint index) {
    context.gl.EnableVertexArrayAttrib(array, context.arrays.watch_attribute(index));
}

void wrap::EnableVertexArrayAttribEXT(Context& context, GLuint array, GLuint index) {
    context.gl.EnableVertexArrayAttribEXT(array, context.arrays.watch_attribute(index));
}

void wrap::EnableClientState(Context& context, GLenum name) {
    context.gl.EnableClientState(context.arrays.watch_named(name));
}

void wrap::EnableVertexArrayEXT(Context& context, GLuint array, GLenum name) {
    context.gl.EnableVertexArrayEXT(array, context.arrays.watch_named(name));
}

/// As in EXT_vertex_array, it can enable an array. That must not go into a display list, unseen.
void wrap::Enable(Context& context, GLenum name) {
    const bool is_array = context.kind.has_fixed_function() &&
                          std::ranges::count(kNamedArrays, name, &NamedArray::name) != 0;
    if (!is_array) return context.gl.Enable(name);
    EnableClientState(context, name);
    context.arrays.changed();
}

}  // namespace goldpipe::host
