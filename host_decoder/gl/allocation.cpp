#include "host_decoder/gl/allocation.h"

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/holds.h"
#include "transport/api/targets.h"

namespace goldpipe::host {
namespace {

constexpr GLsizei kMostLevels = 32;
constexpr GLsizei kMostSamples = 32;

/// GPUs pad three channels to four, and some unpack compressed formats.
int texel_size(GLenum format, int pixel_size) {
    switch (format) {
    case GL_ALPHA8:
    case GL_INTENSITY8:
    case GL_LUMINANCE8:
    case GL_R8:
    case GL_R8_SNORM:
    case GL_R8I:
    case GL_R8UI:
    case GL_STENCIL_INDEX8: return 1;
    case GL_R16F:
    case GL_R16I:
    case GL_R16UI:
    case GL_RG8:
    case GL_RG8_SNORM:
    case GL_RG8I:
    case GL_RG8UI:
    case GL_RGB565:
    case GL_RGBA4:
    case GL_RGB5_A1:
    case GL_DEPTH_COMPONENT16: return 2;
    case GL_LUMINANCE_ALPHA32F_ARB:
    case GL_LUMINANCE_ALPHA32I_EXT:
    case GL_LUMINANCE_ALPHA32UI_EXT:
    case GL_RGB12:
    case GL_RGBA12:
    case GL_RG32F:
    case GL_RG32I:
    case GL_RG32UI:
    case GL_RGB16F:
    case GL_RGB16I:
    case GL_RGB16UI:
    case GL_RGB16_EXT:
    case GL_RGB16_SNORM_EXT:
    case GL_RGBA16F:
    case GL_RGBA16I:
    case GL_RGBA16UI:
    case GL_RGBA16_EXT:
    case GL_RGBA16_SNORM_EXT:
    case GL_DEPTH32F_STENCIL8: return 8;
    case GL_RGB32F:
    case GL_RGB32I:
    case GL_RGB32UI:
    case GL_RGBA32F:
    case GL_RGBA32I:
    case GL_RGBA32UI: return 16;
    default: return pixel_size != 0 ? std::bit_ceil(static_cast<unsigned>(pixel_size)) : 4;
    }
}

/// Drivers align rows to a cache line at least, and keep them in groups of four. For a narrow
/// image that is most of its memory.
Size padded_bytes(const Volume& volume, int texel) {
    const auto round_up = [](Size size, std::uint64_t unit) {
        return Size((size + (unit - 1)).value() / unit) * unit;
    };
    return round_up(Size(volume.width) * texel, 64) * round_up(Size(volume.height), 4) *
           volume.depth * std::clamp(volume.samples, 1, kMostSamples);
}

/// The first level of a texture that has this one.
Volume top_of(GLenum target, GLint level, const Volume& volume) {
    const auto at_top = [&](GLsizei side) {
        const std::int64_t top = std::int64_t{side} << std::clamp(level, 0, 16);
        return side > 1 ? static_cast<GLsizei>(std::min<std::int64_t>(top, 1 << 16)) : side;
    };
    return {at_top(volume.width),
            target != GL_TEXTURE_1D_ARRAY ? at_top(volume.height) : volume.height,
            target == GL_TEXTURE_3D ? at_top(volume.depth) : volume.depth};
}

bool is_past_drivers_limit(Context& context, GLenum target, const Volume& volume) {
    const auto& [width, height, depth, samples] = volume;
    if (target == GL_TEXTURE_3D)
        return std::max({width, height, depth}) > context.integer(GL_MAX_3D_TEXTURE_SIZE);
    return std::max(width, height) > std::max({context.integer(GL_MAX_TEXTURE_SIZE),
                                               context.integer(GL_MAX_CUBE_MAP_TEXTURE_SIZE),
                                               context.integer(GL_MAX_RENDERBUFFER_SIZE)}) ||
           depth > std::max(context.integer(GL_MAX_ARRAY_TEXTURE_LAYERS), 1);
}

/// Of the `bytes` that the call asks for, how many the driver could take. It refuses an image that
/// is past its limits whatever the quota, and its error is the right one. Nor can it guess at a
/// texture that would be.
std::uint64_t possible_bytes(Context& context, const Storage& storage, std::uint64_t bytes) {
    if (!storage.change.part) return bytes;
    const Unobserved unobserved(context);
    const GLenum target = storage.subject.find_target(context);
    Volume inside = storage.change.part->volume;
    for (GLsizei* const side : {&inside.width, &inside.height, &inside.depth})
        *side -= storage.has_border && *side > 2 ? 2 : 0;
    if (is_past_drivers_limit(context, target, inside)) return 0;
    return is_past_drivers_limit(context, target, top_of(target, storage.level, inside))
               ? std::min(bytes, storage.change.part->bytes)
               : bytes;
}

/// Of `levels` levels, or of all that there can be.
Size chain_bytes(GLenum target, Volume level, int texel, GLsizei levels = kMostLevels) {
    Size bytes;
    for (int i = 0; i < std::min(levels, kMostLevels) && !is_proxy(target); ++i) {
        bytes = bytes + padded_bytes(level, texel);
        bool has_shrunk = false;
        const auto halve = [&](GLsizei& side) {
            if (side > 1) has_shrunk = (side /= 2) != 0;
        };
        halve(level.width);
        if (target != GL_TEXTURE_1D_ARRAY) halve(level.height);
        if (target == GL_TEXTURE_3D) halve(level.depth);
        if (!has_shrunk) break;
    }
    return bytes * (target == GL_TEXTURE_CUBE_MAP || is_cube_face(target) ? kCubeFaces : 1);
}

/// Given a lower level or one face, drivers guess at the whole texture and allocate that.
Size guessed_bytes(GLenum target, GLint level, const Volume& volume, int texel) {
    return chain_bytes(target, top_of(target, level, volume), texel, level > 0 ? kMostLevels : 1);
}

/// With all the levels below it.
std::uint64_t chain_bytes(GLenum target, const Store::Part& top) {
    if (top.bytes == 0 || top.number == Store::Part::kWhole) return 0;
    for (int texel = 1; texel <= 32; texel *= 2) {
        if (padded_bytes(top.volume, texel) == top.bytes)
            return chain_bytes(target, top.volume, texel).value();
    }
    return 2 * top.bytes;  // Its pixels are borrowed, and their shape is not known.
}

/// In the fixed functions, a texture can be told to make its own mipmaps at each upload.
bool makes_mipmaps(Context& context, const Storage& storage) {
    const auto& [target, name, unit] = storage.subject;
    const bool is_texture = is_cube_face(target) ||
                            (target != GL_TEXTURE_BUFFER && find_target(kTextureTargets, target));
    if (!context.kind.has_fixed_function() || !is_texture || name || unit) return false;
    GLint makes = 0;
    const Unobserved unobserved(context);
    context.gl.GetTexParameteriv(is_cube_face(target) ? GL_TEXTURE_CUBE_MAP : target,
                                 GL_GENERATE_MIPMAP, &makes);
    return makes != 0;
}

/// Null if the call is going to fail for want of an object.
Hold store_if_any(Context& context, const Subject& subject) {
    const Unobserved unobserved(context);
    const auto [kind, name, query] = subject.identify(context);
    if (unobserved.failed() || (name == 0 && query == GL_NONE)) return nullptr;
    return subject.name && name != 0 ? context.group.ledger.find(kind, name)
                                     : subject.store(context);
}

}  // namespace

Charge reserve(Context& context, std::uint64_t bytes) {
    Quota& memory = context.group.quotas.gpu_memory;
    if (bytes != 0 && !memory.has_room(bytes) && !context.kind.is_es1())
        hold::sweep_programs(context);
    Charge charge(memory);
    if (!charge.try_grow(bytes)) throw Refusal{GL_OUT_OF_MEMORY};
    return charge;
}

Storage buffer_store(Context& /*context*/, const Subject& subject, std::int64_t size) {
    return {subject, {Store::Part{Store::Part::kWhole, Size(size).value()}}};
}

Storage texture_image(Context& context, const Subject& subject, GLint level, GLenum internal_format,
                      Volume volume, GLint border, GLenum format, GLenum type) {
    const GLenum target = subject.target;
    const GLenum face = is_cube_face(target) ? target - GL_TEXTURE_CUBE_MAP_POSITIVE_X : 0;
    // Desktop GL converts from any upload to any internal format.
    const bool upload_decides = context.kind.is_es() || internal_format == format;
    const int texel =
        texel_size(internal_format, upload_decides ? pixel_size(context.kind, format, type) : 0);
    if (is_proxy(target)) return {subject};
    const std::uint32_t number = std::clamp(level, 0, kMostLevels) * kCubeFaces + face;
    // A plain top level has to be given back when a smaller one takes its place.
    const bool is_guessed = level > 0 || is_cube_face(target);
    return {subject,
            {Store::Part{number, padded_bytes(volume, texel).value(), volume},
             is_guessed ? guessed_bytes(target, level, volume, texel).value() : 0},
            level,
            border != 0};
}

Storage whole_storage(Context& context, const Subject& subject, GLsizei levels, GLenum format,
                      Volume volume) {
    GLenum target = subject.target;
    if (target == GL_NONE) {
        const Unobserved unobserved(context);
        target = subject.find_target(context);
    }
    const Size bytes = chain_bytes(target, volume, texel_size(format, 0), levels);
    return {subject, {Store::Part{Store::Part::kWhole, bytes.value(), volume}}};
}

Storage mipmaps(Context& context, const Subject& subject) {
    const Hold store = store_if_any(context, subject);
    const std::optional<Store::Part> top = store ? store->largest_part() : std::nullopt;
    if (!top) return {subject};
    const Unobserved unobserved(context);
    return {subject, {.least = chain_bytes(subject.find_target(context), *top)}};
}

void measure_texture(Context& context, GLenum target) {
    if (target == GL_TEXTURE_BUFFER || target == GL_TEXTURE_EXTERNAL_OES) return;
    const Subject subject{target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target};
    const auto get = [&](GLenum what) { return subject.level_parameter(context, 0, what); };
    const Volume volume{get(GL_TEXTURE_WIDTH), get(GL_TEXTURE_HEIGHT), get(GL_TEXTURE_DEPTH)};
    const Size bytes =
        guessed_bytes(subject.target, 0, volume, texel_size(get(GL_TEXTURE_INTERNAL_FORMAT), 0));
    const Hold store = subject.store(context);
    if (store->bytes_of(0) == 0 && store->largest_part()) return;  // Immutable, or borrowed.
    store->apply({.least = bytes.value()}, reserve(context, 0));
}

Allocation::Allocation(Context& context, const Storage& storage)
    : context_(context), storage_(storage), charge_(context.group.quotas.gpu_memory) {
    const auto& [part, least] = storage.change;
    std::uint64_t bytes = std::max(part ? part->bytes : 0, least);
    if (!context.group.quotas.gpu_memory.has_room(bytes) || least != 0) {
        if (const Hold store = store_if_any(context, storage.subject))
            bytes = store->growth(storage.change);
    }
    if (!context.group.quotas.gpu_memory.has_room(bytes))
        bytes = possible_bytes(context, storage, bytes);
    charge_ = reserve(context, bytes);
    context.errors.collect();
}

void Allocation::settle() {
    Store::Change change = storage_.change;
    if (context_.errors.collect() || is_proxy(storage_.subject.target)) return;
    if (change.part && makes_mipmaps(context_, storage_))
        change.least = std::max(change.least, chain_bytes(storage_.subject.target, *change.part));

    const std::optional<Holdings::OpenList>& list = context_.holdings.open_list;
    const bool is_listed = list && change.part && change.part->number != Store::Part::kWhole;
    if (!is_listed) return storage_.subject.store(context_)->apply(change, std::move(charge_));
    // It has not been checked, and may never run. So it can only add to what a texture has.
    context_.group.listed.defines_images = true;
    context_.group.listed.targets |=
        1U << find_target(kTextureTargets, storage_.subject.target).value_or(1);
    context_.holdings.doubt_textures();
    if (list->last_texture)
        list->last_texture->apply({.least = std::max(change.least, charge_.amount())},
                                  std::move(charge_));
}

}  // namespace goldpipe::host
