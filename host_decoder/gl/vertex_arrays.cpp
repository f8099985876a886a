#include "host_decoder/gl/vertex_arrays.h"

#include "transport/pipe/errors.h"

namespace goldpipe::host {

/// GL reaches a texture coordinate array through the client's active texture unit.
class VertexArrays::NamedSlot {
public:
    NamedSlot(VertexArrays& arrays, unsigned slot)
        : array(named_array_at(slot - arrays.first_named_)), gl_(arrays.gl_) {
        if (array.place != kTexCoordPlace) return;
        const unsigned wanted = slot - arrays.first_named_ - kTexCoordPlace;
        if (arrays.client_unit() == wanted) return;
        programs_unit_ = GL_TEXTURE0 + arrays.client_unit();
        gl_.ClientActiveTexture(GL_TEXTURE0 + wanted);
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

VertexArrays::VertexArrays(const Driver& gl, const Capabilities& capabilities, Errors& errors,
                           BufferBindings& buffers)
    : gl_(gl),
      errors_(errors),
      buffers_(buffers),
      kind_(capabilities.kind()),
      // Mesa's ES 1.1 lists the extension, and lacks its functions.
      has_objects_(kind_.version >= 30 || capabilities.has("GL_ARB_vertex_array_object") ||
                   (!kind_.is_es1() && capabilities.has("GL_OES_vertex_array_object"))),
      has_divisors_(kind_.is_at_least(30, 33) || capabilities.has(divisors_extension(kind_))),
      has_fixed_restart_(kind_.is_at_least(30, 43) ||
                         capabilities.has("GL_ARB_ES3_compatibility")) {
    const unsigned attributes = kind_.is_es1() ? 0 : integer(GL_MAX_VERTEX_ATTRIBS);
    slots_ = slot_bit(std::min(attributes, first_named_)) - 1;
    if (!kind_.has_fixed_function()) return;
    const unsigned units = integer(kind_.is_es1() ? GL_MAX_TEXTURE_UNITS : GL_MAX_TEXTURE_COORDS);
    for (unsigned place = 0; place < kNamedPlaceCount; ++place) {
        const bool is_spare_unit =
            named_array_at(place).place == kTexCoordPlace && place - kTexCoordPlace >= units;
        if (has_named_place(kind_, place) && !is_spare_unit)
            slots_ |= slot_bit(first_named_ + place);
    }
}

GLint VertexArrays::integer(GLenum name) const {
    GLint value = 0;
    gl_.GetIntegerv(name, &value);
    return value;
}

GLint VertexArrays::attribute(unsigned slot, GLenum name) const {
    GLint value = 0;
    gl_.GetVertexAttribiv(slot, name, &value);
    return value;
}

void VertexArrays::settle_doubts() {
    ArrayRecord& record = *bound_;
    for_each_slot(std::exchange(record.doubts.enabled, 0) & candidates_, [&](unsigned slot) {
        record.set_enabled(slot, slot < first_named_
                                     ? attribute(slot, GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0
                                     : gl_.IsEnabled(NamedSlot(*this, slot).array.name) != 0);
    });
    for_each_slot(record.doubts.buffers & record.enabled, [&](unsigned slot) {
        record.set_buffer(slot, slot < first_named_
                                    ? attribute(slot, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING)
                                    : integer(NamedSlot(*this, slot).array.buffer_query));
    });
}

GLuint VertexArrays::element_buffer() {
    if (!bound_->element_buffer)
        bound_->set_element_buffer(integer(GL_ELEMENT_ARRAY_BUFFER_BINDING));
    return bound_->element_buffer.value_or(0);
}

GLuint VertexArrays::divisor(unsigned slot) {
    if (!has_divisors_ || slot >= first_named_) return 0;
    if ((bound_->doubts.divisors & slot_bit(slot)) != 0)
        bound_->set_divisor(slot, attribute(slot, GL_VERTEX_ATTRIB_ARRAY_DIVISOR));
    return bound_->divisors[slot];
}

RestartIndex VertexArrays::restart_index(GLenum type) {
    if (!restart_) {
        restart_ = {has_fixed_restart_ && gl_.IsEnabled(GL_PRIMITIVE_RESTART_FIXED_INDEX)};
        if (kind_.is_desktop() && kind_.version >= 31 && gl_.IsEnabled(GL_PRIMITIVE_RESTART))
            restart_->index = integer(GL_PRIMITIVE_RESTART_INDEX);
    }
    return restart_->has_fixed_index ? largest_index(type) : restart_->index;
}

unsigned VertexArrays::client_unit() {
    if (!client_unit_) client_unit_ = integer(GL_CLIENT_ACTIVE_TEXTURE) - GL_TEXTURE0;
    return *client_unit_;
}

unsigned VertexArrays::named_slot(GLenum array, std::optional<unsigned> unit) {
    if (!kind_.has_fixed_function()) return kSlotCount;
    const unsigned slot =
        goldpipe::named_slot(kind_, &NamedArray::name, array, unit ? *unit : client_unit());
    return (slots_ & slot_bit(slot)) != 0 ? slot : kSlotCount;
}

void VertexArrays::note_client_unit(GLenum unit) {
    client_unit_ = unit - GL_TEXTURE0;
    if (named_slot(GL_TEXTURE_COORD_ARRAY) == kSlotCount) client_unit_.reset();
}

void VertexArrays::note_deleted(GLuint array) {
    if (array == 0) return;
    if (array == bound_name_) note_bound(0);
    records_.erase(array);
}

void VertexArrays::reshaped(GLuint array) {
    ArrayRecord& changed = record(array);
    changed.doubt_all();
    changed.may_share_bindings = true;
}

void VertexArrays::forget() {
    if (has_objects_) note_bound(integer(GL_VERTEX_ARRAY_BINDING));
    bound_->doubt_all();
    client_unit_.reset();
    restart_.reset();
}

void VertexArrays::set_enabled(unsigned slot, bool is_enabled) {
    if (slot < first_named_)
        return (is_enabled ? gl_.EnableVertexAttribArray : gl_.DisableVertexAttribArray)(slot);
    const NamedSlot named(*this, slot);
    (is_enabled ? gl_.EnableClientState : gl_.DisableClientState)(named.array.name);
}

/// Zero for a format that no driver accepts.
std::uint64_t VertexArrays::key_of(unsigned slot, const wire::ArrayFormat& format) const {
    const auto components = static_cast<std::uint32_t>(format.components);
    if (components > 0xffff) return 0;
    const unsigned call = slot >= first_named_ ? 3 + slot - first_named_
                          : format.is_long     ? 2
                                               : format.integer != 0;
    return std::uint64_t{format.type} << 32 | components << 16 | call << 8 | format.normalized;
}

bool VertexArrays::is_certain(unsigned slot, const wire::ArrayFormat& format, GLuint buffer) const {
    // The core profile has no object 0, and no other object takes client arrays.
    const bool suits_object = bound_name_ == 0 ? !kind_.is_core() : buffer != 0;
    return slot != kSlotCount && suits_object && format.stride >= 0 &&
           format.stride <= kSafeStride && accepted_formats_.contains(key_of(slot, format));
}

/// With no `buffer`, only the driver knows whether the call took effect.
void VertexArrays::note_pointed(unsigned slot, std::optional<GLuint> buffer) {
    if (bound_->may_share_bindings) {
        bound_->offer_buffer(buffer.value_or(0));
        // Being pointed gives an array its own binding back, and with it another divisor.
        bound_->doubts.divisors |= slot_bit(slot);
    }
    if (buffer) return bound_->set_buffer(slot, *buffer);
    bound_->doubts.buffers |= slot_bit(slot);
}

/// Mesa's GL thread takes note of a pointer whose format the driver then refuses, and follows it at
/// the next draw. So a new format is first tried on an object that never draws. False if either
/// call fails.
bool VertexArrays::specify_in_doubt(unsigned slot, const wire::ArrayFormat& format,
                                    const void* pointer,
                                    const std::function<void(const void*)>& call) {
    const std::uint64_t key = key_of(slot, format);
    const bool lacks_object = kind_.is_core() && bound_name_ == 0;
    if (slot != kSlotCount && !lacks_object && !accepted_formats_.contains(key)) {
        errors_.collect();
        GLuint trial = 0;
        if (has_objects_) gl_.GenVertexArrays(1, &trial);
        if (trial != 0) gl_.BindVertexArray(trial);
        call(trial != 0 && bound_name_ == 0 ? nullptr : pointer);
        if (trial != 0) {
            gl_.BindVertexArray(bound_name_);
            gl_.DeleteVertexArrays(1, &trial);
        }
        if (errors_.collect()) {
            note_pointed(slot, std::nullopt);
            return false;
        }
        if (key != 0) accepted_formats_.insert(key);
    }
    errors_.collect();
    call(pointer);
    note_pointed(slot, std::nullopt);
    return !errors_.collect();
}

bool VertexArrays::point(unsigned slot, const wire::ArrayFormat& format, const void* pointer) {
    const auto call = [&](const void* address) { call_pointer(slot, format, address); };
    if (is_certain(slot, format, 0)) {
        call(pointer);
        note_pointed(slot, 0);
        return true;
    }
    return specify_in_doubt(slot, format, pointer, call);
}

void VertexArrays::call_pointer(unsigned slot, const wire::ArrayFormat& format,
                                const void* pointer) {
    const auto& [components, type, stride, normalized, integer, is_long, reserved] = format;
    if (slot < first_named_) {
        if (is_long) return gl_.VertexAttribLPointer(slot, components, type, stride, pointer);
        if (integer) return gl_.VertexAttribIPointer(slot, components, type, stride, pointer);
        return gl_.VertexAttribPointer(slot, components, type, normalized, stride, pointer);
    }
    const NamedSlot named(*this, slot);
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

wire::ArrayState VertexArrays::describe_attribute(unsigned slot) {
    const auto get = [&](GLenum name) { return attribute(slot, name); };
    const auto is = [&](GLenum name) -> GLboolean { return get(name) != 0; };
    wire::ArrayState state{
        0,
        slot,
        is(GL_VERTEX_ATTRIB_ARRAY_ENABLED),
        static_cast<GLuint>(get(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING)),
        has_divisors_ ? static_cast<GLuint>(get(GL_VERTEX_ATTRIB_ARRAY_DIVISOR)) : 0,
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

wire::ArrayState VertexArrays::describe_named(unsigned slot) {
    const NamedSlot named(*this, slot);
    const NamedArray& array = named.array;
    const auto get = [&](GLenum name, GLint otherwise = 0) {
        return name != GL_NONE ? integer(name) : otherwise;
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

std::vector<wire::ArrayState> VertexArrays::describe() {
    std::vector<wire::ArrayState> states;
    for_each_slot(slots_, [&](unsigned slot) {
        states.push_back(slot < first_named_ ? describe_attribute(slot) : describe_named(slot));
    });
    return states;
}

}  // namespace goldpipe::host
