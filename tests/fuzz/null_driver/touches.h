// How the null driver reads and writes the renderer's memory. AddressSanitizer judges each access.
#pragma once

#include <cstring>

#include "tests/fuzz/null_driver/state.h"
#include "transport/api/sizes.h"

namespace goldpipe::null {

/// Of every list whose length is the driver's to say.
inline constexpr int kListLength = 3;
/// Of every texture's every level.
inline constexpr int kImageSide = 4;
inline constexpr int kCompressedSize = 16;

/// Raises an error if the call is at fault, or is not allowed between glBegin and glEnd.
bool fails(bool is_at_fault, bool is_legal_in_primitive = false);
inline bool is_bad_enum(GLenum value) {
    return value == GL_NONE || value > 0xffff;
}

void read_bytes(const void* start, Size size);
void write_bytes(void* start, Size size);

/// A driver checks most pointers for null only where the specification allows one.
template <typename T>
void read(const T* values, Size count) {
    if (values != nullptr)
        read_bytes(values, count * sizeof(std::conditional_t<std::is_void_v<T>, char, T>));
}
template <typename T>
void write(T* values, Size count) {
    if (values != nullptr)
        write_bytes(values, count * sizeof(std::conditional_t<std::is_void_v<T>, char, T>));
}

void read_text(const GLchar* text, GLint length);
void read_texts(const GLchar* const* texts, Size count);
void read_attributes(const GLint* list);
void write_text(GLchar* text, Size room);
void make_names(GLuint* names, Size count);

template <typename T>
T result(bool is_name) {
    if constexpr (std::is_pointer_v<T>) {
        return reinterpret_cast<T>(&current());
    } else {
        return is_name ? static_cast<T>(++current().shared->last_name) : T{1};
    }
}

int count_of(GLenum name);
GLint value_of(GLenum name);
template <typename T>
void answer(GLenum name, T* values, int room = 1 << 16) {
    std::fill_n(values, std::min(count_of(name), room), static_cast<T>(value_of(name)));
}
template <typename T>
void answer_map(GLenum target, GLenum query, T* values) {
    const int sides = target >= GL_MAP2_COLOR_4 ? 2 : 1;
    const int count = query == GL_ORDER    ? sides
                      : query == GL_DOMAIN ? 2 * sides
                      : query == GL_COEFF  ? 2 * sides * map_components(target)
                                           : 0;
    std::fill_n(values, count, T{2});
}

struct Image {
    int pixel_bits;
    GLsizei width;
    GLsizei height = 1;
    GLsizei depth = 1;
    bool is_volume = false;
};
inline int bits(GLenum format, GLenum type) {
    return pixel_bits(current().kind, format, type);
}
/// Empty if it is not within a level.
Image part_of(GLenum format, GLenum type, GLsizei width, GLsizei height, GLsizei depth);
int blocks_of(GLsizei width, GLsizei height, GLsizei depth);

// With a pixel buffer bound, the pointer is an offset and is not followed.
void unpack(const Image& image, const void* pixels);
void pack(const Image& image, void* pixels);
void unpack_bytes(Size size, const void* bytes);
void pack_bytes(Size size, void* bytes);

struct Draw {
    GLsizei count;
    GLenum index_type;
    const void* indices;
    GLint first;  ///< Or the base vertex.
    GLsizei instances = 1;
    GLuint base_instance = 0;
};
void draw(const Draw& draw);
void draw_any_vertex();
void read_commands(const void* indirect);

}  // namespace goldpipe::null
