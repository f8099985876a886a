#include "host_decoder/window/cursor.h"

#include <SDL.h>

#include <cmath>

namespace goldpipe::host {
namespace {

using Shape = wire::Cursor::Shape;
using SdlSurface = std::unique_ptr<SDL_Surface, void (*)(SDL_Surface*)>;

SDL_Cursor* make_picture(Desktop::Cursor& cursor, double magnification) {
    const auto [shape, extent, hot_x, hot_y] = cursor.facts;
    const auto side = [&](int length) {
        return std::clamp<int>(std::lround(length * magnification), 1, wire::Cursor::kLargestSide);
    };
    const SdlSurface given(
        SDL_CreateRGBSurfaceWithFormatFrom(cursor.pixels.data(), extent.width, extent.height, 32,
                                           4 * extent.width, SDL_PIXELFORMAT_ARGB8888),
        SDL_FreeSurface);
    const SdlSurface scaled(
        SDL_CreateRGBSurfaceWithFormat(0, side(extent.width), side(extent.height), 32,
                                       SDL_PIXELFORMAT_ARGB8888),
        SDL_FreeSurface);
    if (!given || !scaled) return nullptr;
    const bool is_same_size = scaled->w == extent.width && scaled->h == extent.height;
    if (!is_same_size) SDL_SoftStretchLinear(given.get(), nullptr, scaled.get(), nullptr);
    return SDL_CreateColorCursor((is_same_size ? given : scaled).get(),
                                 hot_x * scaled->w / extent.width,
                                 hot_y * scaled->h / extent.height);
}

/// Null for the desktop's own arrow.
SDL_Cursor* make_cursor(Desktop::Cursor& cursor, double magnification) {
    switch (cursor.facts.shape) {
    case Shape::kPicture: return make_picture(cursor, magnification);
    case Shape::kAcross: return SDL_CreateSystemCursor(SDL_SYSTEM_CURSOR_SIZEWE);
    case Shape::kUpright: return SDL_CreateSystemCursor(SDL_SYSTEM_CURSOR_SIZENS);
    case Shape::kFalling: return SDL_CreateSystemCursor(SDL_SYSTEM_CURSOR_SIZENWSE);
    case Shape::kRising: return SDL_CreateSystemCursor(SDL_SYSTEM_CURSOR_SIZENESW);
    default: return nullptr;
    }
}

}  // namespace

WindowCursor::WindowCursor() : shown_(nullptr, SDL_FreeCursor) {}

void WindowCursor::update(std::optional<Desktop::Cursor> next, double magnification) {
    if (std::exchange(magnification_, magnification) == magnification && !next) return;
    if (next) cursor_ = std::move(*next);
    SDL_Cursor* const made = make_cursor(cursor_, magnification);
    SDL_SetCursor(made != nullptr ? made : SDL_GetDefaultCursor());
    shown_.reset(made);
    SDL_ShowCursor(cursor_.facts.shape != Shape::kHidden ? SDL_ENABLE : SDL_DISABLE);
}

}  // namespace goldpipe::host
