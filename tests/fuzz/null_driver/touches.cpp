#include "tests/fuzz/null_driver/touches.h"

#include <algorithm>
#include <limits>

#include "transport/api/targets.h"

namespace goldpipe::null {
namespace {

constexpr std::string_view kText = "u[0]";

/// Where the image begins, and how far it reaches from there (GL 4.6, section 8.4.4.1).
std::pair<Size, Size> reach_of(const Image& image, bool packs) {
    const auto store = [packs](GLenum of_pack, GLenum of_unpack, GLint otherwise) {
        const GLint value = current().get(packs ? of_pack : of_unpack);
        return value > 0 ? value : otherwise;
    };
    if (std::min({image.pixel_bits, image.width, image.height, image.depth}) <= 0) return {};
    const std::uint64_t alignment = store(GL_PACK_ALIGNMENT, GL_UNPACK_ALIGNMENT, 4);
    const std::uint64_t length = store(GL_PACK_ROW_LENGTH, GL_UNPACK_ROW_LENGTH, image.width);
    const std::uint64_t skipped = store(GL_PACK_SKIP_PIXELS, GL_UNPACK_SKIP_PIXELS, 0);
    const Size row = ((length * image.pixel_bits + 7) / 8 + alignment - 1) / alignment * alignment;
    const Size layer =
        row *
        (image.is_volume ? store(GL_PACK_IMAGE_HEIGHT, GL_UNPACK_IMAGE_HEIGHT, image.height) : 0);
    const std::uint64_t left = skipped * image.pixel_bits / 8;
    const std::uint64_t right = ((skipped + image.width) * image.pixel_bits + 7) / 8;
    return {row * store(GL_PACK_SKIP_ROWS, GL_UNPACK_SKIP_ROWS, 0) +
                layer * store(GL_PACK_SKIP_IMAGES, GL_UNPACK_SKIP_IMAGES, 0) + left,
            layer * (image.depth - 1) + row * (image.height - 1) + (right - left)};
}

template <typename Byte>
Byte* moved(Byte* start, std::uint64_t by) {
    return reinterpret_cast<Byte*>(reinterpret_cast<std::uintptr_t>(start) + by);
}

void read_elements(const Array& array, std::int64_t first, std::int64_t last) {
    const int size = vertex_size(array.size, array.type);
    const std::int64_t stride = array.stride != 0 ? array.stride : size;
    for (const std::int64_t element : {first, last})
        read_bytes(moved(array.pointer, element * stride), size);
}

/// The least and the greatest that are not the mark for a restart. The first is the greater if all
/// are.
std::pair<std::int64_t, std::int64_t> range_of(const Draw& draw) {
    const Context& context = current();
    const int size = index_size(draw.index_type);
    std::int64_t restart = -1;
    if (context.get(GL_PRIMITIVE_RESTART) != 0 && context.kind.is_desktop())
        restart = static_cast<GLuint>(context.get(GL_PRIMITIVE_RESTART_INDEX));
    if (context.get(GL_PRIMITIVE_RESTART_FIXED_INDEX) != 0 && context.kind.version >= 30)
        restart = (std::int64_t{1} << 8 * size) - 1;
    std::pair<std::int64_t, std::int64_t> range(std::numeric_limits<GLuint>::max(), -1);
    for (GLsizei i = 0; i < draw.count; ++i) {
        GLuint index = 0;
        std::memcpy(&index, moved(draw.indices, std::uint64_t{1} * i * size), size);
        if (index != restart)
            range = {std::min<std::int64_t>(range.first, index),
                     std::max<std::int64_t>(range.second, index)};
    }
    return range;
}

}  // namespace

bool fails(bool is_at_fault, bool is_legal_in_primitive) {
    Context& context = current();
    if (!is_at_fault && (is_legal_in_primitive || !context.is_in_primitive)) return false;
    if (context.error == GL_NO_ERROR) context.error = GL_INVALID_OPERATION;
    if (context.debug_callback != nullptr && context.get(GL_DEBUG_OUTPUT) != 0) {
        context.debug_callback(GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, 1, GL_DEBUG_SEVERITY_HIGH,
                               -1, kText.data(), context.debug_argument);
    }
    return true;
}

/// Of a long run only the two ends, which is where it would leave its block.
void read_bytes(const void* start, Size size) {
    std::array<char, 256> copy;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    const std::size_t part = std::min<std::uint64_t>(size.value(), copy.size());
    if (part == 0) return;
    for (const std::uint64_t offset : {std::uint64_t{0}, size.value() - part}) {
        std::memcpy(copy.data(), moved(start, offset), part);
        asm volatile("" : : "r"(copy.data()) : "memory");
    }
}

void write_bytes(void* start, Size size) {
    const std::size_t part = std::min<std::uint64_t>(size.value(), 256);
    if (part == 0) return;
    std::memset(start, 0, part);
    std::memset(moved(start, size.value() - part), 0, part);
}

void read_text(const GLchar* text, GLint length) {
    if (text != nullptr) read_bytes(text, length < 0 ? std::strlen(text) + 1 : length);
}

void read_texts(const GLchar* const* texts, Size count) {
    for (std::uint64_t i = 0; i < count.value(); ++i) read_text(texts[i], -1);
}

void read_attributes(const GLint* list) {
    for (; list != nullptr && *list != GL_NONE; list += 2) read(list, 2);
}

void write_text(GLchar* text, Size room) {
    if (text != nullptr && room > 0) text[kText.copy(text, room.value() - 1)] = '\0';
}

void make_names(GLuint* names, Size count) {
    std::generate_n(names, count.value(), [] { return ++current().shared->last_name; });
}

int count_of(GLenum name) {
    switch (name) {
    case GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES:
    case GL_COMPATIBLE_SUBROUTINES:
    case GL_COMPRESSED_TEXTURE_FORMATS:
    case GL_PROGRAM_BINARY_FORMATS:
    case GL_SHADER_BINARY_FORMATS:
    case GL_SPIR_V_EXTENSIONS:
    case GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES: return kListLength;
    default: return value_count({Profile::kCompatibility}, name);
    }
}

GLint value_of(GLenum name) {
    Context& context = current();
    if (context.integers.contains(name)) return context.integers[name];
    if (find_target(kTextureTargets, name, &Target::query))
        return static_cast<GLint>(
            context.textures[{name, context.get(GL_ACTIVE_TEXTURE, GL_TEXTURE0)}]);
    if (name == GL_ELEMENT_ARRAY_BUFFER_BINDING)
        return static_cast<GLint>(context.array_object().elements);
    if (host::kind_of_answer(name)) return 0;
    switch (name) {
    case GL_ACTIVE_TEXTURE:
    case GL_CLIENT_ACTIVE_TEXTURE: return GL_TEXTURE0;
    case GL_MAX_3D_TEXTURE_SIZE:
    case GL_MAX_ARRAY_TEXTURE_LAYERS:
    case GL_MAX_PIXEL_MAP_TABLE:
    case GL_MAX_TEXTURE_SIZE: return 2048;
    case GL_MAX_TEXTURE_COORDS:
    case GL_MAX_TEXTURE_UNITS: return 8;
    case GL_MAX_VERTEX_ATTRIBS: return 16;
    case GL_PACK_ALIGNMENT:
    case GL_UNPACK_ALIGNMENT: return 4;
    case GL_TEXTURE_HEIGHT:
    case GL_TEXTURE_WIDTH: return kImageSide;
    case GL_TEXTURE_COMPRESSED_BLOCK_SIZE:
    case GL_TEXTURE_COMPRESSED_IMAGE_SIZE: return kCompressedSize;
    case GL_INFO_LOG_LENGTH:
    case GL_LINK_STATUS:
    case GL_TEXTURE_DEPTH: return 1;
    case GL_ACTIVE_ATTRIBUTE_MAX_LENGTH:
    case GL_ACTIVE_UNIFORM_MAX_LENGTH: return kText.size() + 1;
    case GL_READ_BUFFER: return GL_BACK;
    case GL_RENDER_MODE: return GL_RENDER;
    case GL_LIST_INDEX:
    case GL_PACK_INVERT_MESA:
    case GL_PACK_REVERSE_ROW_ORDER_ANGLE:
    case GL_PRIMITIVE_RESTART_INDEX: return 0;
    default: {
        const bool is_pixel_store = (name >= GL_UNPACK_SWAP_BYTES && name <= GL_PACK_ALIGNMENT) ||
                                    (name >= GL_PACK_SKIP_IMAGES && name <= GL_UNPACK_IMAGE_HEIGHT);
        return is_pixel_store ? 0 : kListLength;
    }
    }
}

Image part_of(GLenum format, GLenum type, GLsizei width, GLsizei height, GLsizei depth) {
    if (std::max(width, height) > kImageSide || depth > 1) return {};
    return {bits(format, type), width, height, depth};
}

int blocks_of(GLsizei width, GLsizei height, GLsizei depth) {
    const bool is_within = std::max(width, height) <= kImageSide && depth == 1;
    return is_within && std::min(width, height) > 0 ? kCompressedSize : 0;
}

void unpack(const Image& image, const void* pixels) {
    const auto [start, size] = reach_of(image, false);
    if (pixels != nullptr) unpack_bytes(size, moved(pixels, start.value()));
}

void pack(const Image& image, void* pixels) {
    const auto [start, size] = reach_of(image, true);
    if (pixels != nullptr) pack_bytes(size, moved(pixels, start.value()));
}

void unpack_bytes(Size size, const void* bytes) {
    if (current().get(GL_PIXEL_UNPACK_BUFFER_BINDING) == 0) read(bytes, size);
}

void pack_bytes(Size size, void* bytes) {
    if (current().get(GL_PIXEL_PACK_BUFFER_BINDING) == 0) write(bytes, size);
}

void draw(const Draw& draw) {
    const ArrayObject& object = current().array_object();
    const bool is_indexed = draw.index_type != GL_NONE;
    if (fails((is_indexed ? index_size(draw.index_type) == 0 : draw.first < 0) ||
              draw.instances < 0) ||
        draw.count <= 0 || draw.instances == 0)
        return;
    std::pair<std::int64_t, std::int64_t> range(0, draw.count - 1);
    // Those in a buffer could be anything.
    if (is_indexed) range = object.elements != 0 ? decltype(range)(0, 1 << 24) : range_of(draw);
    for (const auto& [key, array] : object.arrays) {
        if (!array.is_enabled || array.buffer != 0 || range.first > range.second) continue;
        if (array.divisor == 0) {
            read_elements(array, range.first + draw.first, range.second + draw.first);
        } else {
            read_elements(array, draw.base_instance,
                          std::int64_t{draw.base_instance} + (draw.instances - 1) / array.divisor);
        }
    }
}

/// ES refuses such a draw if an array has no buffer.
void draw_any_vertex() {
    if (current().kind.is_desktop()) draw({1 << 24, GL_NONE, nullptr, 0});
}

void read_commands(const void* indirect) {
    const Context& context = current();
    if (context.kind.is_compatibility() && context.get(GL_DRAW_INDIRECT_BUFFER_BINDING) == 0)
        read_bytes(indirect, 4 * sizeof(GLuint));
}

}  // namespace goldpipe::null
