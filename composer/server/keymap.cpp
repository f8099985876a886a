#include "composer/server/keymap.h"

#include <fcntl.h>
#include <sys/mman.h>

#include <cstring>

namespace goldpipe::compositor {

Keymap::Keymap() : file(::memfd_create("goldpipe-keymap", MFD_CLOEXEC | MFD_ALLOW_SEALING)) {
    const std::shared_ptr<xkb_context> context(xkb_context_new(XKB_CONTEXT_NO_FLAGS),
                                               xkb_context_unref);
    const std::shared_ptr<xkb_keymap> keymap(
        context ? xkb_keymap_new_from_names(context.get(), nullptr, XKB_KEYMAP_COMPILE_NO_FLAGS)
                : nullptr,
        xkb_keymap_unref);
    if (!keymap) throw std::runtime_error("cannot compile a keymap; Debian's are in xkb-data");
    state_.reset(xkb_state_new(keymap.get()), xkb_state_unref);

    const std::shared_ptr<char> text(
        xkb_keymap_get_as_string(keymap.get(), XKB_KEYMAP_FORMAT_TEXT_V1), std::free);
    size = std::strlen(text.get()) + 1;
    // Not F_SEAL_WRITE, under which older kernels refuse the shared mappings that clients make.
    if (!std::cmp_equal(::write(file.get(), text.get(), size), size) ||
        ::fcntl(file.get(), F_ADD_SEALS, F_SEAL_FUTURE_WRITE | F_SEAL_SHRINK | F_SEAL_GROW) != 0) {
        throw_errno("cannot share the keymap");
    }
}

bool Keymap::update(std::uint32_t key, bool is_pressed) {
    constexpr std::uint32_t kFirstXkbCode = 8;
    return xkb_state_update_key(state_.get(), key + kFirstXkbCode,
                                is_pressed ? XKB_KEY_DOWN : XKB_KEY_UP) != 0;
}

std::array<std::uint32_t, 4> Keymap::modifiers() const {
    return {xkb_state_serialize_mods(state_.get(), XKB_STATE_MODS_DEPRESSED),
            xkb_state_serialize_mods(state_.get(), XKB_STATE_MODS_LATCHED),
            xkb_state_serialize_mods(state_.get(), XKB_STATE_MODS_LOCKED),
            xkb_state_serialize_layout(state_.get(), XKB_STATE_LAYOUT_EFFECTIVE)};
}

}  // namespace goldpipe::compositor
