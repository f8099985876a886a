// The keyboard, and which view has it.
#pragma once

#include "composer/server/devices.h"
#include "composer/server/keymap.h"
#include "composer/server/scene.h"

namespace goldpipe::compositor {

class Keyboard {
public:
    explicit Keyboard(Composer& composer) : composer_(composer) {}

    /// A wl_keyboard. Throws std::runtime_error if there can be no keymap.
    void add(const std::shared_ptr<Resource>& device);
    void press(std::uint32_t key, bool is_pressed);

    /// It is compiled when it is first wanted. Throws std::runtime_error.
    Keymap& keymap();
    /// As the keymap's. Each client hears of them before the first key that it gets for one.
    void add_symbols(std::span<const std::uint32_t> symbols);
    /// Presses the key for an X11 keysym, under the modifiers that it takes. False if there is
    /// none.
    bool press_symbol(std::uint32_t symbol);
    void release_symbol(std::uint32_t symbol);

    /// After the scene has changed.
    void refocus();

    /// Both are null if no client's surface has the keyboard.
    [[nodiscard]] std::shared_ptr<Surface> surface() const { return surface_.lock(); }
    [[nodiscard]] wl_client* client() const;
    [[nodiscard]] bool is_with(const View& view) const { return view_.lock().get() == &view; }
    /// Whether a key would reach any program.
    bool is_heard();
    /// The client that it would reach, whether through a surface or a layer.
    [[nodiscard]] wl_client* reader() const;

private:
    void enter(const Resource& device);
    void send_keymap(const std::shared_ptr<Resource>& device);
    void send_modifiers(const Resource& device);
    /// With nothing, the modifiers are those of the keys that are down again.
    void override_modifiers(std::optional<Keymap::Modifiers> modifiers);

    Composer& composer_;
    Devices devices_;
    Devices informed_;  ///< Those that have the keymap as it now is.
    std::optional<Keymap> keymap_;
    std::optional<Keymap::Modifiers> override_;
    std::map<std::uint32_t, std::uint32_t> symbols_;  ///< Those that are down, and their keys.
    std::vector<std::uint32_t> keys_;
    std::weak_ptr<View> view_;
    std::weak_ptr<Surface> surface_;
};

}  // namespace goldpipe::compositor
