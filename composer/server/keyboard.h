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
    /// After the scene has changed.
    void refocus();

    /// Both are null if no client's surface has the keyboard.
    [[nodiscard]] std::shared_ptr<Surface> surface() const { return surface_.lock(); }
    [[nodiscard]] wl_client* client() const;

private:
    void enter(const Resource& device);
    void send_modifiers(const Resource& device);

    Composer& composer_;
    Devices devices_;
    std::optional<Keymap> keymap_;  ///< None until a client wants a keyboard.
    std::vector<std::uint32_t> keys_;
    std::weak_ptr<View> view_;
    std::weak_ptr<Surface> surface_;
};

}  // namespace goldpipe::compositor
