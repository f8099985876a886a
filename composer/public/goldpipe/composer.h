// libgoldpipe_composer: layers on the guest's display. Failures throw std::runtime_error, and an
// argument that is out of range std::invalid_argument.
#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "goldpipe/android/window.h"

#pragma GCC visibility push(default)

namespace goldpipe::composer {

struct DisplayInfo {
    int width;
    int height;
    int dpi;
    std::chrono::nanoseconds refresh_period;
    bool has_window;  ///< False when the run is headless.
};

enum class Blend {
    kNone,           ///< The pixels' alpha is ignored.
    kPremultiplied,  ///< Their colours have been multiplied by it. This is the default.
    kCoverage,       ///< They have not.
};

/// It is hidden until a transaction shows it, and leaves the display when its last copy goes.
class Layer {
public:
    /// Draw into it with EGL, or lock it. Null for a layer from createLayer().
    [[nodiscard]] ANativeWindow* getSurface() const;
    /// Lets another process draw the layer: see Client::adoptSurface().
    [[nodiscard]] const std::string& getToken() const;

private:
    friend class Client;
    struct [[gnu::visibility("hidden")]] State;
    std::shared_ptr<State> state_;
};

/// Something that the user has done to a layer that takes input.
struct InputEvent {
    enum class Kind {
        kKey,     ///< `code` is a Linux KEY_*. A held key is not repeated.
        kButton,  ///< `code` is a Linux BTN_*.
        kMotion,
        kScroll,  ///< By (x, y) notches, rightwards and downwards.
        kLeave,   ///< The pointer has left the layer.
        kTouch,   ///< `code` tells one finger from another.
        kFocus,   ///< The layer has got the keyboard if `is_down`, and has lost it otherwise.
    };

    Layer layer;
    Kind kind;
    std::uint32_t code;
    bool is_down;
    double x;  ///< On the layer's surface, before any crop, transform or size.
    double y;
};

/// Changes that all appear in the same frame. A layer's surface is cropped, then turned, then
/// scaled, and its top left corner put at the position.
class Transaction {
public:
    Transaction& show(const Layer& layer, bool is_visible = true);
    /// Higher is nearer. The windows of ordinary Wayland programs are at 0.
    Transaction& setZ(const Layer& layer, int z);
    Transaction& setPosition(const Layer& layer, int x, int y);
    /// An empty one is the whole surface.
    Transaction& setCrop(const Layer& layer, const android_native_rect_t& crop);
    /// One of the eight combinations of the HAL_TRANSFORM bits.
    Transaction& setTransform(const Layer& layer, int transform);
    /// On the display. Zero leaves a surface unscaled.
    Transaction& setSize(const Layer& layer, int width, int height);
    /// From 0 to 1.
    Transaction& setAlpha(const Layer& layer, float alpha);
    Transaction& setBlend(const Layer& layer, Blend blend);
    /// Fills the layer's size with 0xRRGGBBAA, in place of any surface.
    Transaction& setColour(const Layer& layer, std::uint32_t rgba);
    /// Input that lands on the layer then goes to Client::readInput(), and not to what is below.
    /// The layer gets the keyboard now, and whenever it is clicked.
    Transaction& setTakesInput(const Layer& layer, bool takes_input = true);

private:
    friend class Client;
    template <typename Request, typename... Arguments>
    Transaction& add(const Layer& layer, Request request, Arguments... arguments);

    std::vector<std::pair<Layer, std::function<void(void* transaction, void* layer)>>> changes_;
};

/// A connection to the composer that WAYLAND_DISPLAY names. Any thread may use it.
class Client {
public:
    Client();

    [[nodiscard]] DisplayInfo getDisplayInfo() const;

    Layer createSurface(int width, int height, int format = HAL_PIXEL_FORMAT_RGBA_8888);
    /// One with no surface: for a colour, or for another process to draw.
    Layer createLayer();
    /// A window on a layer of another process's, which goes on deciding where it is shown.
    std::shared_ptr<ANativeWindow> adoptSurface(const std::string& token, int width, int height,
                                                int format = HAL_PIXEL_FORMAT_RGBA_8888);

    /// It takes effect at the next refresh.
    void apply(const Transaction& transaction);
    /// Also waits until it, and every frame that this client has queued, has been composed.
    void applyAndWait(const Transaction& transaction = {});

    /// The oldest event, or nothing if none comes within `timeout`. The latest 4096 are kept.
    std::optional<InputEvent> readInput(std::chrono::milliseconds timeout = {});

private:
    struct [[gnu::visibility("hidden")]] State;
    void send(const Transaction& transaction, bool waits);

    std::shared_ptr<State> state_;
};

}  // namespace goldpipe::composer

#pragma GCC visibility pop
