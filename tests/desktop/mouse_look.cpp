// A game's view, as SDL makes one. It takes the mouse at a click, and turns from red to green once
// it has been turned further than any screen is wide.

#include <SDL.h>

#include <cstdio>

int main() {
    constexpr int kFullTurn = 3000;
    SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "opengl");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    SDL_Window* const window =
        SDL_CreateWindow("Mouse look", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, 200, 100, 0);
    if (window == nullptr) return std::puts(SDL_GetError());
    int turned = 0;
    for (SDL_Event event; SDL_WaitEvent(&event) != 0 && event.type != SDL_QUIT;) {
        if (event.type == SDL_MOUSEBUTTONUP) SDL_SetRelativeMouseMode(SDL_TRUE);
        if (event.type == SDL_MOUSEMOTION && SDL_GetRelativeMouseMode() == SDL_TRUE)
            turned += event.motion.xrel;
        SDL_Surface* const view = SDL_GetWindowSurface(window);
        if (view == nullptr) return std::puts(SDL_GetError());
        const bool has_turned = turned >= kFullTurn;
        SDL_FillRect(view, nullptr,
                     SDL_MapRGB(view->format, has_turned ? 0 : 255, has_turned ? 255 : 0, 0));
        SDL_UpdateWindowSurface(window);
    }
}
