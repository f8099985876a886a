// The keyboard's layout and its modifiers. XKB_DEFAULT_LAYOUT and its kin choose the layout.
//
// A symbol that the layout lacks is put on a letter's key, in one of XKB's four groups that the
// layout does not use. No key of the user's changes its meaning, and programs that pass over keys
// with unusual codes still take it.
#pragma once

#include <xkbcommon/xkbcommon.h>

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "transport/system/descriptor.h"

namespace goldpipe::compositor {

class Keymap {
public:
    /// Pressed, latched and locked; then the group.
    using Modifiers = std::array<std::uint32_t, 4>;

    /// How to get a symbol.
    struct Stroke {
        std::uint32_t key = 0;  ///< Linux's code.
        std::uint32_t modifiers = 0;
        std::uint32_t group = 0;
    };
    static constexpr std::uint32_t kShift = 1;

    /// Throws std::runtime_error.
    Keymap();

    /// Takes a Linux key code. Whether that changed the modifiers.
    bool update(std::uint32_t key, bool is_pressed);
    [[nodiscard]] Modifiers modifiers() const;

    /// For an X11 keysym.
    std::optional<Stroke> find(std::uint32_t symbol);
    /// The modifiers as they are, but for those that would make the stroke give another symbol.
    [[nodiscard]] Modifiers modifiers_for(std::uint32_t symbol, const Stroke& stroke) const;

    /// Whether another symbol can be added with none forgotten.
    [[nodiscard]] bool has_room() const;
    /// Adds those that it lacks, from the first on, while there is room. If there was none, the
    /// earlier additions are forgotten first. Throws std::runtime_error.
    void add(std::span<const std::uint32_t> symbols);

    Descriptor file;  ///< Its text, which no client can change.
    std::uint32_t size = 0;

private:
    void publish(xkb_keymap* compiled);
    void index_strokes();
    [[nodiscard]] xkb_keymap* layout() const { return xkb_state_get_keymap(state_.get()); }

    const std::shared_ptr<xkb_context> context_;
    std::shared_ptr<xkb_state> state_;       ///< Of the layout alone.
    std::shared_ptr<xkb_keymap> published_;  ///< With the additions.
    std::vector<std::uint32_t> added_;
    std::map<std::uint32_t, Stroke> strokes_;  ///< Empty until one is wanted.
};

}  // namespace goldpipe::compositor
