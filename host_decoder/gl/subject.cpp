#include "host_decoder/gl/subject.h"

#include "transport/api/targets.h"

namespace goldpipe::host {
namespace {

/// The ledger may have given its name to another, so what the slot holds comes first.
Hold store_in(Context& context, const Holder& holder, Slot slot, const Subject::Identity& object) {
    if (object.name == 0) {
        Hold& store = context.holdings.default_textures[object.query];
        if (!store) store = std::make_shared<Store>(context.group.quotas.gpu_memory, object.kind, 0);
        return store;
    }
    for (const auto& [place, store] : holder.entries()) {
        if (place == slot && store && store->name == object.name) return store;
    }
    return context.store_of(object.kind, object.name);
}

}  // namespace

GLenum Subject::find_target(const Context& context) const {
    GLint own = static_cast<GLint>(target);
    if (target == GL_NONE && name) context.gl.GetTextureParameteriv(*name, GL_TEXTURE_TARGET, &own);
    if (own != GL_NONE || !name || !context.capabilities.has("GL_EXT_direct_state_access") ||
        context.gl.IsTexture(*name) == GL_FALSE) {
        return own;
    }
    // Mesa says only in the core profile. But this query fails for any target but the right one.
    for (const Target& each : kTextureTargets) {
        GLint filter = 0;
        context.gl.GetTextureParameterivEXT(*name, each.name, GL_TEXTURE_MIN_FILTER, &filter);
        if (filter != 0) return each.name;
    }
    return GL_NONE;
}

GLint Subject::level_parameter(const Context& context, GLint level, GLenum what) const {
    const Driver& gl = context.gl;
    GLint value = 0;
    if (unit) {
        gl.GetMultiTexLevelParameterivEXT(*unit, target, level, what, &value);
    } else if (!name) {
        gl.GetTexLevelParameteriv(target, level, what, &value);
    } else if (target != GL_NONE) {
        gl.GetTextureLevelParameterivEXT(*name, target, level, what, &value);
    } else {
        gl.GetTextureLevelParameteriv(*name, level, what, &value);
    }
    return value;
}

Subject::Identity Subject::identify(const Context& context) const {
    const GLenum whole = is_cube_face(target) ? GL_TEXTURE_CUBE_MAP : target;
    Identity found{ObjectKind::kTexture, name.value_or(0), GL_NONE};
    if (whole == GL_RENDERBUFFER) {
        found = {ObjectKind::kRenderbuffer, found.name, GL_RENDERBUFFER_BINDING};
    } else if (const auto buffers = goldpipe::find_target(kBufferTargets, whole)) {
        // GL_TEXTURE_BUFFER is in both lists, and only a buffer can be given storage there.
        found = {ObjectKind::kBuffer, found.name, kBufferTargets[*buffers].query};
    } else if (const auto textures = goldpipe::find_target(kTextureTargets, whole)) {
        found.query = kTextureTargets[*textures].query;
    }
    if (name || found.query == GL_NONE) return found;
    GLint bound = 0;
    unit ? context.gl.GetIntegeri_v(found.query, *unit - GL_TEXTURE0, &bound)
         : context.gl.GetIntegerv(found.query, &bound);
    found.name = bound;
    return found;
}

Hold Subject::store(Context& context) const {
    const Identity object = identify(context);
    const Holdings& holdings = context.holdings;
    if (name && *name != 0) return context.store_of(object.kind, *name);
    if (object.kind == ObjectKind::kRenderbuffer)
        return store_in(context, holdings.renderbuffer, {GL_RENDERBUFFER}, object);
    if (object.kind == ObjectKind::kBuffer) {
        const bool is_arrays = target == GL_ELEMENT_ARRAY_BUFFER;
        return store_in(context, is_arrays ? context.arrays.bound().holder : holdings.buffers,
                        {target}, object);
    }
    return store_in(context, holdings.textures,
                    {is_cube_face(target) ? GL_TEXTURE_CUBE_MAP : target,
                     unit ? *unit - GL_TEXTURE0 : context.active_unit()},
                    object);
}

Hold Subject::texture_store(Context& context) const {
    GLint bound = name.value_or(0);
    if (unit) context.gl.GetIntegeri_v(GL_TEXTURE_BINDING_BUFFER, *unit - GL_TEXTURE0, &bound);
    if (!unit && !name) bound = context.integer(GL_TEXTURE_BINDING_BUFFER);
    return store_in(context, name ? Holder() : context.holdings.textures,
                    {GL_TEXTURE_BUFFER, unit ? *unit - GL_TEXTURE0 : context.active_unit()},
                    {ObjectKind::kTexture, static_cast<GLuint>(bound), GL_TEXTURE_BINDING_BUFFER});
}

}  // namespace goldpipe::host
