#include "composer/server/keymap.h"

#include <fcntl.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <sstream>

namespace goldpipe::compositor {
namespace {

constexpr std::uint32_t kFirstXkbCode = 8;
constexpr std::uint32_t kLastX11Code = 255;
constexpr std::size_t kMostGroups = 4;

// XKB's real modifiers have fixed bits.
constexpr std::uint32_t kCapsLock = 2;
constexpr std::uint32_t kNumLock = 0x10;
constexpr std::uint32_t kLevelFive = 0x20;
constexpr std::uint32_t kLevelThree = 0x80;
/// Those that choose among a key's symbols, and make no shortcut of it.
constexpr std::uint32_t kChoosers = Keymap::kShift | kLevelFive | kLevelThree;

/// Added symbols go on the first ten keys of these rows, four to a key.
constexpr std::array kRows{"AE", "AD", "AC", "AB"};
constexpr std::size_t kKeysInRow = 10;
constexpr std::size_t kLevels = 4;
constexpr std::size_t kSymbolsInGroup = kRows.size() * kKeysInRow * kLevels;

/// Zero for the likes of Return, Shift and the keypad's digits.
std::uint32_t character_of(std::uint32_t symbol) {
    const bool is_function = symbol >= 0xfd00 && symbol <= 0xffff;
    return is_function ? 0 : xkb_keysym_to_utf32(symbol);
}

/// Many characters have an old keysym as well as Unicode's.
std::uint32_t canonical(std::uint32_t symbol) {
    constexpr std::uint32_t kUnicodeKeysyms = 0x1000000;
    const std::uint32_t character = character_of(symbol);
    return character == 0 ? symbol : character <= 0xff ? character : kUnicodeKeysyms + character;
}

std::string text_of(xkb_keymap* keymap) {
    const std::shared_ptr<char> text(xkb_keymap_get_as_string(keymap, XKB_KEYMAP_FORMAT_TEXT_V1),
                                     std::free);
    if (!text) throw std::bad_alloc();
    return text.get();
}

/// Statements for the end of a keymap's symbols.
std::string keys_for(std::span<const std::uint32_t> symbols, std::size_t first_group) {
    std::ostringstream text;
    for (std::size_t first = 0; first < symbols.size(); first += kLevels) {
        const std::size_t key = first % kSymbolsInGroup / kLevels;
        const std::size_t column = key % kKeysInRow + 1;
        const std::size_t group = first_group + first / kSymbolsInGroup + 1;
        text << std::dec << "key <" << kRows[key / kKeysInRow] << column / 10 << column % 10
             << "> { type[Group" << group << "] = \"FOUR_LEVEL\", symbols[Group" << group << "] = ["
             << std::hex;
        for (std::size_t i = first; i < std::min(first + kLevels, symbols.size()); ++i)
            text << (i == first ? "0x" : ", 0x") << symbols[i];
        text << "] };\n";
    }
    return text.str();
}

}  // namespace

Keymap::Keymap() : context_(xkb_context_new(XKB_CONTEXT_NO_FLAGS), xkb_context_unref) {
    publish(context_
                ? xkb_keymap_new_from_names(context_.get(), nullptr, XKB_KEYMAP_COMPILE_NO_FLAGS)
                : nullptr);
    state_.reset(xkb_state_new(published_.get()), xkb_state_unref);
}

void Keymap::publish(xkb_keymap* compiled) {
    const std::shared_ptr<xkb_keymap> keymap(compiled, xkb_keymap_unref);
    if (!keymap) throw std::runtime_error("cannot compile a keymap; Debian's are in xkb-data");
    const std::string text = text_of(compiled) + '\0';
    Descriptor shared(::memfd_create("goldpipe-keymap", MFD_CLOEXEC | MFD_ALLOW_SEALING));
    // Not F_SEAL_WRITE, under which older kernels refuse the shared mappings that clients make.
    if (!std::cmp_equal(::write(shared.get(), text.data(), text.size()), text.size()) ||
        ::fcntl(shared.get(), F_ADD_SEALS, F_SEAL_FUTURE_WRITE | F_SEAL_SHRINK | F_SEAL_GROW) != 0)
        throw_errno("cannot share the keymap");
    file = std::move(shared);
    size = text.size();
    published_ = keymap;
    strokes_.clear();
}

bool Keymap::update(std::uint32_t key, bool is_pressed) {
    return xkb_state_update_key(state_.get(), key + kFirstXkbCode,
                                is_pressed ? XKB_KEY_DOWN : XKB_KEY_UP) != 0;
}

Keymap::Modifiers Keymap::modifiers() const {
    return {xkb_state_serialize_mods(state_.get(), XKB_STATE_MODS_DEPRESSED),
            xkb_state_serialize_mods(state_.get(), XKB_STATE_MODS_LATCHED),
            xkb_state_serialize_mods(state_.get(), XKB_STATE_MODS_LOCKED),
            xkb_state_serialize_layout(state_.get(), XKB_STATE_LAYOUT_EFFECTIVE)};
}

/// The lowest group and code win, which prefers the main keys to the keypad and the media keys.
void Keymap::index_strokes() {
    xkb_keymap* const keymap = published_.get();
    const auto index_key = [&](std::uint32_t code, std::uint32_t group) {
        for (std::uint32_t level = 0; level < xkb_keymap_num_levels_for_key(keymap, code, group);
             ++level) {
            const xkb_keysym_t* symbols = nullptr;
            if (xkb_keymap_key_get_syms_by_level(keymap, code, group, level, &symbols) != 1)
                continue;
            std::array<xkb_mod_mask_t, 16> ways{};
            const std::size_t count = xkb_keymap_key_get_mods_for_level(keymap, code, group, level,
                                                                        ways.data(), ways.size());
            const std::uint32_t allowed = kChoosers | (character_of(*symbols) == 0 ? kNumLock : 0);
            for (const xkb_mod_mask_t way : std::span(ways).first(count)) {
                if ((way & ~allowed) == 0)
                    strokes_.emplace(canonical(*symbols), Stroke{code - kFirstXkbCode, way, group});
            }
        }
    };
    for (std::uint32_t group = 0; group < kMostGroups; ++group) {
        for (std::uint32_t code = kFirstXkbCode + 1; code <= kLastX11Code; ++code) {
            if (group < xkb_keymap_num_layouts_for_key(keymap, code)) index_key(code, group);
        }
    }
}

std::optional<Keymap::Stroke> Keymap::find(std::uint32_t symbol) {
    if (strokes_.empty()) index_strokes();
    const auto found = strokes_.find(canonical(symbol));
    return found != strokes_.end() ? std::optional(found->second) : std::nullopt;
}

Keymap::Modifiers Keymap::modifiers_for(std::uint32_t symbol, const Stroke& stroke) const {
    const auto [pressed, latched, locked, group] = modifiers();
    // Shift and Tab are to stay Shift and Tab.
    if (character_of(symbol) == 0 && stroke.modifiers == 0 && stroke.group == 0)
        return {pressed, latched, locked, group};
    constexpr std::uint32_t kKept = ~(kChoosers | kCapsLock);
    return {(pressed & kKept) | stroke.modifiers, latched & kKept, locked & kKept, stroke.group};
}

bool Keymap::has_room() const {
    return added_.size() < (kMostGroups - xkb_keymap_num_layouts(layout())) * kSymbolsInGroup;
}

void Keymap::add(std::span<const std::uint32_t> symbols) {
    if (!has_room()) {
        added_.clear();
        publish(xkb_keymap_ref(layout()));
    }
    for (const std::uint32_t symbol : symbols) {
        // Lower numbers are control codes, and a keymap's text would take some for digits.
        const bool is_symbol = canonical(symbol) >= ' ' && symbol <= 0x1fffffff;
        if (is_symbol && has_room() && !find(symbol) &&
            std::ranges::count(added_, canonical(symbol)) == 0)
            added_.push_back(canonical(symbol));
    }
    std::string text = text_of(layout());
    const std::size_t end_of_symbols = text.rfind("};", text.rfind("};") - 1);
    text.insert(end_of_symbols, keys_for(added_, xkb_keymap_num_layouts(layout())));
    publish(xkb_keymap_new_from_string(context_.get(), text.c_str(), XKB_KEYMAP_FORMAT_TEXT_V1,
                                       XKB_KEYMAP_COMPILE_NO_FLAGS));
}

}  // namespace goldpipe::compositor
