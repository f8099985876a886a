// Gives the guest the window's keyboard, mouse, touch screen and input method, and grants what the
// guest wishes of them.
#pragma once

#include "host_decoder/screen/screen.h"

struct SDL_KeyboardEvent;
struct SDL_Window;
union SDL_Event;

namespace goldpipe::host {

class Input {
public:
    Input(Screen& screen, SDL_Window& window) : screen_(screen), window_(window) {}

    void handle(const SDL_Event& event);
    /// `picture` is the size of what the window shows.
    void update(const Desktop::Requests& requests, Extent picture);

    [[nodiscard]] bool is_pointer_held() const { return hold_ != Hold::kFree; }
    /// From the picture's pixels to SDL's coordinates, which need not be pixels.
    [[nodiscard]] double magnification() const { return 1.0 * area_.width() / picture_.width; }

private:
    using Hold = wire::InputWishes::Pointer;

    void handle_key(const SDL_KeyboardEvent& key);
    void handle_mouse(const SDL_Event& event);
    void handle_finger(const SDL_Event& event);
    void deliver_text(wire::InputEvent::Kind kind, std::string_view text);
    void deliver_at(wire::InputEvent event, double x, double y);
    void release_pointer();
    void hold_pointer();
    /// From the display's coordinates to SDL's.
    [[nodiscard]] Rect in_window(const Rect& rect) const;

    Screen& screen_;
    SDL_Window& window_;
    Extent picture_{1, 1};
    Rect area_{0, 0, 1, 1};  ///< Where the picture is in the window.
    std::optional<wire::InputWishes> wishes_;
    Hold hold_ = Hold::kFree;
    Rect confinement_;
    bool is_released_ =
        false;  ///< Until the next click, the guest's wish for the pointer is not granted.
    bool may_put_down_ = false;
    bool follows_key_ = false;  ///< The last event was a key that the guest was given.
};

}  // namespace goldpipe::host
