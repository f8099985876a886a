#include "host_decoder/gl/vertex_arrays.h"

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"

namespace goldpipe::host {
namespace {

/// ES 1.1 reaches a texture coordinate array through the client's active texture unit.
class NamedSlot {
public:
    NamedSlot(const Driver& gl, unsigned slot)
        : array(kNamedArrays[std::min(slot, kFirstTexCoordSlot)]), gl_(gl) {
        if (slot < kFirstTexCoordSlot) return;
        gl.GetIntegerv(GL_CLIENT_ACTIVE_TEXTURE, &programs_unit_);
        gl.ClientActiveTexture(GL_TEXTURE0 + slot - kFirstTexCoordSlot);
    }
    NamedSlot(const NamedSlot&) = delete;
    NamedSlot& operator=(const NamedSlot&) = delete;
    ~NamedSlot() {
        if (programs_unit_ != GL_NONE) gl_.ClientActiveTexture(programs_unit_);
    }

    const NamedArray& array;

private:
    const Driver& gl_;
    GLint programs_unit_ = GL_NONE;
};

}  // namespace

VertexArrays::VertexArrays(const Driver& gl, int version) : gl_(gl), version_(version) {
    const bool is_es1 = version < 20;
    GLint limit = 0;
    gl.GetIntegerv(is_es1 ? GL_MAX_TEXTURE_UNITS : GL_MAX_VERTEX_ATTRIBS, &limit);
    slot_count_ = std::min<unsigned>(limit + (is_es1 ? kFirstTexCoordSlot : 0), kSlotCount);
    if (is_es1) candidates_ = slot_bit(slot_count_) - 1;
}

void VertexArrays::refresh() {
    unbacked_ = 0;
    for_each_slot(candidates_, [this](unsigned slot) {
        if (is_unbacked(slot)) unbacked_ |= slot_bit(slot);
    });
    GLint buffer = 0;
    gl_.GetIntegerv(GL_ELEMENT_ARRAY_BUFFER_BINDING, &buffer);
    element_buffer_ = buffer;
    // Under ES 1.1, Mesa lets even glEnable switch an array on. So ask before every draw.
    is_stale_ = version_ < 20;
}

GLint VertexArrays::attribute(unsigned slot, GLenum name) const {
    GLint value = 0;
    gl_.GetVertexAttribiv(slot, name, &value);
    return value;
}

bool VertexArrays::is_unbacked(unsigned slot) const {
    if (version_ >= 20) {
        return attribute(slot, GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0 &&
               attribute(slot, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) == 0;
    }
    const NamedSlot named(gl_, slot);
    if (!gl_.IsEnabled(named.array.name)) return false;
    GLint buffer = 0;
    gl_.GetIntegerv(named.array.buffer_query, &buffer);
    return buffer == 0;
}

GLuint VertexArrays::divisor(unsigned slot) const {
    return version_ >= 30 ? attribute(slot, GL_VERTEX_ATTRIB_ARRAY_DIVISOR) : 0;
}

void VertexArrays::enable_attribute(GLuint index) {
    if (index < slot_count_ && version_ >= 20) candidates_ |= slot_bit(index);
    // A driver with more attributes than there are slots must not enable one unseen.
    gl_.EnableVertexAttribArray(index < slot_count_ ? index : std::numeric_limits<GLuint>::max());
}

void VertexArrays::set_enabled(unsigned slot, bool is_enabled) const {
    if (version_ >= 20) {
        return (is_enabled ? gl_.EnableVertexAttribArray : gl_.DisableVertexAttribArray)(slot);
    }
    const NamedSlot named(gl_, slot);
    (is_enabled ? gl_.EnableClientState : gl_.DisableClientState)(named.array.name);
}

void VertexArrays::point(unsigned slot, const wire::ArrayFormat& format,
                         const void* pointer) const {
    const auto& [components, type, stride, normalized, integer, reserved] = format;
    if (version_ >= 20) {
        if (integer) return gl_.VertexAttribIPointer(slot, components, type, stride, pointer);
        return gl_.VertexAttribPointer(slot, components, type, normalized, stride, pointer);
    }
    if ((slot == kNormalSlot && components != 3) || (slot == kPointSizeSlot && components != 1)) {
        throw ProtocolError("an array has the wrong number of components");
    }
    const NamedSlot named(gl_, slot);
    switch (slot) {
    case kPositionSlot: return gl_.VertexPointer(components, type, stride, pointer);
    case kNormalSlot: return gl_.NormalPointer(type, stride, pointer);
    case kColorSlot: return gl_.ColorPointer(components, type, stride, pointer);
    case kPointSizeSlot: return gl_.PointSizePointerOES(type, stride, pointer);
    default: return gl_.TexCoordPointer(components, type, stride, pointer);
    }
}

void wrap::EnableVertexAttribArray(Context& context, GLuint index) {
    context.arrays.enable_attribute(index);
}

void wrap::EnableClientState(Context& context, GLenum array) {
    // The driver may have further arrays, which nothing here would watch.
    const bool is_known = named_slot(&NamedArray::name, array) < kSlotCount;
    context.gl.EnableClientState(is_known ? array : GL_NONE);
}

}  // namespace goldpipe::host
