// What the composer draws around a window: a title bar, a border, and a margin to resize it by.
#pragma once

#include "composer/server/scene.h"
#include "composer/shell/title_bar.h"

namespace goldpipe::compositor {

/// The sides of a window that are being dragged, as xdg_toplevel numbers them. None is a move.
enum Edges : std::uint32_t { kTopEdge = 1, kBottomEdge = 2, kLeftEdge = 4, kRightEdge = 8 };

class WindowFrame {
public:
    struct Actions {
        std::function<void(std::uint32_t edges)> drag;
        std::function<void()> toggle_maximised;
        std::function<void()> close;
    };

    struct Style {
        std::string title;
        double scale = 1;
        bool is_active = false;
        bool is_resizable = false;
        bool has_border = false;
    };

    /// Its views become `window`'s parts, when that asks for them.
    WindowFrame(const std::shared_ptr<View>& window, Actions actions);
    WindowFrame(const WindowFrame&) = delete;
    WindowFrame& operator=(const WindowFrame&) = delete;
    ~WindowFrame() = default;

    static int bar_height(double scale);
    /// Lays it out around `inside`, and returns its views.
    std::vector<std::shared_ptr<View>> arrange(const Rect& inside, const Style& style);

private:
    void handle(const wire::InputEvent& event);
    void press(Point point);
    [[nodiscard]] std::uint32_t edges_at(Point point) const;
    [[nodiscard]] std::optional<TitleBar::Part> part_at(Point point) const;

    const Actions actions_;
    const std::shared_ptr<TitleBar> picture_ = std::make_shared<TitleBar>();
    const std::shared_ptr<View> reach_;  ///< It takes the input of them all.
    const std::shared_ptr<View> bar_;
    const std::array<std::shared_ptr<View>, 3> borders_;
    Rect outline_;  ///< Of the window and its bar.
    std::optional<TitleBar::Part> pressed_;
    Clock::time_point last_click_;
    Point last_click_place_;
};

}  // namespace goldpipe::compositor
