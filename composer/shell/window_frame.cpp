#include "composer/shell/window_frame.h"

#include <linux/input-event-codes.h>

#include <cmath>

namespace goldpipe::compositor {
namespace {

using Part = TitleBar::Part;
using Shape = wire::Cursor::Shape;

constexpr int kMargin = 6;
constexpr std::chrono::milliseconds kDoubleClick{400};

std::shared_ptr<View> part_of(const std::shared_ptr<View>& window) {
    auto part = std::make_shared<View>();
    part->parent = window;
    part->is_visible = true;
    part->blend = wire::Blend::kNone;
    return part;
}

void put(View& view, const Rect& place) {
    view.x = place.left;
    view.y = place.top;
    view.size = {place.width(), place.height()};
}

Shape cursor_for(std::uint32_t edges) {
    if (edges == (kTopEdge | kLeftEdge) || edges == (kBottomEdge | kRightEdge))
        return Shape::kFalling;
    if (edges == kTopEdge || edges == kBottomEdge) return Shape::kUpright;
    if (edges == kLeftEdge || edges == kRightEdge) return Shape::kAcross;
    return edges != 0 ? Shape::kRising : Shape::kArrow;
}

}  // namespace

WindowFrame::WindowFrame(const std::shared_ptr<View>& window, Actions actions)
    : actions_(std::move(actions)),
      reach_(part_of(window)),
      bar_(part_of(window)),
      borders_{part_of(window), part_of(window), part_of(window)} {
    bar_->picture = picture_;
    reach_->on_input = [this](const wire::InputEvent& event) { handle(event); };
}

int WindowFrame::bar_height(double scale) {
    return std::lround(TitleBar::kHeight * scale);
}

std::vector<std::shared_ptr<View>> WindowFrame::arrange(const Rect& inside, const Style& style) {
    const int line = style.has_border ? static_cast<int>(style.scale) : 0;
    const int margin = style.has_border && style.is_resizable ? kMargin * style.scale : 0;
    const int height = bar_height(style.scale);
    const int left = inside.left - line;
    const int width = std::min(inside.width() + 2 * line, kLargestBufferSide);

    outline_ = Rect::at(inside.left, inside.top - height, inside.width(), inside.height() + height);
    put(*reach_, Rect::at(outline_.left - margin, outline_.top - margin,
                          outline_.width() + 2 * margin, outline_.height() + 2 * margin));
    put(*bar_, Rect::at(left, outline_.top, width, height));
    put(*borders_[0], Rect::at(left, inside.top, line, inside.height()));
    put(*borders_[1], Rect::at(inside.right, inside.top, line, inside.height()));
    put(*borders_[2], Rect::at(left, inside.bottom, width, line));
    for (const auto& border : borders_) border->colour = TitleBar::colour(style.is_active);
    picture_->look = {style.title, bar_->size, style.is_active, style.is_resizable};
    return {reach_, bar_, borders_[0], borders_[1], borders_[2]};
}

std::uint32_t WindowFrame::edges_at(Point point) const {
    if (outline_.contains(point.x, point.y)) return 0;
    // Near a corner, either side takes both.
    const int corner = std::min({bar_->size.height / 2, outline_.width() / 2});
    const auto side = [corner](double at, int low, int high, Edges near, Edges far) {
        return at < low + corner ? near : at >= high - corner ? far : Edges();
    };
    return side(point.x, outline_.left, outline_.right, kLeftEdge, kRightEdge) |
           side(point.y, outline_.top, outline_.bottom, kTopEdge, kBottomEdge);
}

std::optional<Part> WindowFrame::part_at(Point point) const {
    const Rect bar = Rect::at(outline_.left, outline_.top, outline_.width(), bar_->size.height);
    if (!bar.contains(point.x, point.y)) return std::nullopt;
    return picture_->part_at(point.x - bar_->x);
}

void WindowFrame::handle(const wire::InputEvent& event) {
    const Point point{reach_->x + event.x, reach_->y + event.y};
    if (event.kind == wire::InputEvent::Kind::kMotion) reach_->cursor = cursor_for(edges_at(point));
    if (event.kind != wire::InputEvent::Kind::kButton || event.code != BTN_LEFT) return;
    if (event.is_pressed != 0) return press(point);
    const std::optional<Part> part = std::exchange(pressed_, {});
    if (part != part_at(point)) return;
    if (part == Part::kClose) actions_.close();
    if (part == Part::kMaximise) actions_.toggle_maximised();
}

void WindowFrame::press(Point point) {
    if (const std::uint32_t edges = edges_at(point)) return actions_.drag(edges);
    pressed_ = part_at(point);
    if (pressed_ != Part::kTitle) return;
    const Point before = std::exchange(last_click_place_, point);
    const bool is_double = Clock::now() - last_click_ < kDoubleClick &&
                           std::hypot(point.x - before.x, point.y - before.y) < kMargin;
    last_click_ = is_double ? Clock::time_point() : Clock::now();
    is_double ? actions_.toggle_maximised() : actions_.drag(0);
}

}  // namespace goldpipe::compositor
