#include "host_decoder/window/clipboard.h"

#include <SDL.h>

#include "transport/system/log.h"

namespace goldpipe::host {

bool Clipboard::is_open() const {
    return screen_.window_settings.shares_clipboard && SDL_GetKeyboardFocus() == &window_;
}

/// SDL does not hear of every change, but a user who copies elsewhere comes back to the window.
void Clipboard::handle(const SDL_Event& event) {
    const bool is_back =
        event.type == SDL_WINDOWEVENT && event.window.event == SDL_WINDOWEVENT_FOCUS_GAINED;
    if ((!is_back && event.type != SDL_CLIPBOARDUPDATE) || !is_open()) return;
    const std::unique_ptr<char, void (*)(void*)> owned(SDL_GetClipboardText(), SDL_free);
    const std::string_view text = owned ? owned.get() : "";
    const std::size_t digest = std::hash<std::string_view>()(text);
    if (text.empty() || std::exchange(last_digest_, digest) == digest) return;
    if (text.size() > wire::kLongestClipboard)
        return log_line("copied text of more than 256 KiB is not given to the guest");
    screen_.desktop.offer(std::string(text));
    screen_.deliver({wire::InputEvent::Kind::kClipboard});
}

void Clipboard::write(std::string text) {
    if (!is_open()) return;
    text.resize(std::strlen(text.c_str()));
    last_digest_ = std::hash<std::string_view>()(text);
    SDL_SetClipboardText(text.c_str());
}

}  // namespace goldpipe::host
