// Carries text between the host's clipboard and the guest, while the window has the focus.
#pragma once

#include "host_decoder/screen/screen.h"

struct SDL_Window;
union SDL_Event;

namespace goldpipe::host {

class Clipboard {
public:
    Clipboard(Screen& screen, SDL_Window& window) : screen_(screen), window_(window) {}

    void handle(const SDL_Event& event);
    /// The guest has copied this.
    void write(std::string text);

private:
    [[nodiscard]] bool is_open() const;

    Screen& screen_;
    SDL_Window& window_;
    std::size_t last_digest_ = 0;  ///< Of the text that last went either way.
};

}  // namespace goldpipe::host
