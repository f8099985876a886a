#include "host_decoder/gl/allocation.h"

#include "host_decoder/gl/call.h"
#include "transport/api/targets.h"

namespace goldpipe::host {
namespace {

constexpr GLsizei kMostLevels = 32;
constexpr GLsizei kMostSamples = 32;
constexpr GLenum kCubeFaces = 6;

/// GPUs pad three channels to four, and some unpack compressed formats.
int texel_size(GLenum format, int pixel_size) {
    switch (format) {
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

Size texel_count(const Volume& volume) {
    return Size(volume.width) * volume.height * volume.depth *
           std::clamp(volume.samples, 1, kMostSamples);
}

bool is_cube_face(GLenum target) {
    return target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < kCubeFaces;
}

/// The driver refuses such a call whatever the quota, and its error is the right one.
bool is_past_drivers_limit(Context& context, const Storage& storage) {
    const auto& [width, height, depth, samples] = storage.volume;
    if (storage.target == GL_TEXTURE_3D)
        return std::max({width, height, depth}) > context.integer(GL_MAX_3D_TEXTURE_SIZE);
    return std::max(width, height) > std::max({context.integer(GL_MAX_TEXTURE_SIZE),
                                               context.integer(GL_MAX_CUBE_MAP_TEXTURE_SIZE),
                                               context.integer(GL_MAX_RENDERBUFFER_SIZE)}) ||
           depth > std::max(context.integer(GL_MAX_ARRAY_TEXTURE_LAYERS), 1);
}

/// The kind of object on a target, and the query for its name.
std::pair<ObjectKind, GLenum> binding_of(const Storage& storage) {
    const GLenum target = is_cube_face(storage.target) ? GL_TEXTURE_CUBE_MAP : storage.target;
    if (target == GL_RENDERBUFFER) return {ObjectKind::kRenderbuffer, GL_RENDERBUFFER_BINDING};

    // GL_TEXTURE_BUFFER is in both lists, and only a buffer can be given storage there.
    if (const auto found = find_target(kBufferTargets, target))
        return {ObjectKind::kBuffer, kBufferTargets[*found].query};
    const auto found = find_target(kTextureTargets, target);
    return {ObjectKind::kTexture, found ? kTextureTargets[*found].query : GL_NONE};
}

/// Where the memory of the object that is bound is written down.
struct Account {
    StorageLedger& ledger;
    ObjectKind kind;
    std::uint32_t name;
};

Account account_of(Context& context, const Storage& storage) {
    const auto [kind, query] = binding_of(storage);
    const GLuint name = query != GL_NONE ? context.integer(query) : 0;
    return name != 0 ? Account{context.group.storage, kind, name}
                     : Account{context.default_textures, kind, query};
}

}  // namespace

Storage buffer_store(GLenum target, std::int64_t size) {
    return {target, StorageLedger::kWhole, size};
}

Storage texture_image(GLenum target, GLint level, GLenum format, Volume volume, int pixel_size) {
    const GLenum face = is_cube_face(target) ? target - GL_TEXTURE_CUBE_MAP_POSITIVE_X : 0;
    return {target, std::clamp(level, 0, kMostLevels) * kCubeFaces + face,
            texel_count(volume) * texel_size(format, pixel_size), volume};
}

Storage whole_storage(GLenum target, GLsizei levels, GLenum format, Volume volume) {
    Size texels;
    Volume level = volume;
    for (int i = 0; i < std::min(levels, kMostLevels); ++i) {
        texels = texels + texel_count(level);
        level.width = std::max(level.width / 2, 1);
        level.height = std::max(level.height / 2, 1);
        if (target == GL_TEXTURE_3D) level.depth = std::max(level.depth / 2, 1);
    }
    const GLenum faces = target == GL_TEXTURE_CUBE_MAP ? kCubeFaces : 1;
    return {target, StorageLedger::kWhole, texels * faces * texel_size(format, 0), volume};
}

Allocation::Allocation(Context& context, const Storage& storage)
    : context_(context), storage_(storage), charge_(context.group.quotas.gpu_memory) {
    const std::uint64_t bytes = storage.bytes.value();
    std::uint64_t replaced = 0;
    bool is_moot = false;
    if (!context.group.quotas.gpu_memory.has_room(bytes)) {
        const Unobserved unobserved(context);
        const auto [ledger, kind, name] = account_of(context, storage);
        replaced = std::min(bytes, ledger.held(kind, name, storage.image));
        is_moot = is_past_drivers_limit(context, storage);
    }
    if (!is_moot && !charge_.try_grow(bytes - replaced)) throw Refusal{GL_OUT_OF_MEMORY};
    charge_.overdraw(replaced);
    context.errors.collect();
}

void Allocation::settle() {
    if (context_.errors.collect()) return;
    const auto [ledger, kind, name] = account_of(context_, storage_);
    ledger.enter(kind, name, storage_.image, std::move(charge_));
}

}  // namespace goldpipe::host
