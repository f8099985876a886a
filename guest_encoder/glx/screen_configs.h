// The configs of an X screen, and the visuals that go with them. The server's own GLX has no part
// in this: any TrueColor visual will do for any config, since frames reach a window as images.
#pragma once

#include <mutex>

#include "guest_encoder/glx/fb_config.h"

namespace goldpipe::guest::glx {

/// It is never destroyed, since programs keep a config after they have closed its display.
class ScreenConfigs {
public:
    static ScreenConfigs& of(::Display* display, int screen, const egl::Display& base);
    /// Of any screen. Null if it is no config's handle.
    static const FbConfig* find(GLXFBConfig handle);

    [[nodiscard]] std::span<const FbConfig> all() const { return configs_; }
    /// Null if GL cannot draw to such a window.
    [[nodiscard]] const FbConfig* of_visual(VisualID visual) const;
    /// Where there are too few visuals to go round, one stands for the last config chosen with it.
    void note_chosen(const FbConfig& config);

private:
    struct VisualKind {
        VisualID id;
        int depth;
        bool is_true_colour;

        // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 of an ordering for a pointer.
        auto operator<=>(const VisualKind&) const = default;
    };
    /// The screen's number, and its visuals with the default one first.
    using Key = std::pair<int, std::vector<VisualKind>>;
    struct Known;

    ScreenConfigs(const Key& key, const egl::Display& base);
    void give_visuals(const std::vector<VisualKind>& visuals);

    std::vector<FbConfig> configs_;
    mutable std::mutex mutex_;  ///< Guards the next.
    std::map<VisualID, const FbConfig*> by_visual_;
};

inline GLXFBConfig handle_of(const FbConfig* config) {
    return reinterpret_cast<GLXFBConfig>(const_cast<FbConfig*>(config));
}

}  // namespace goldpipe::guest::glx
