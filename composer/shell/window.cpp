#include "composer/shell/window.h"

#include <cmath>

#include "composer/server/composer.h"
#include "composer/server/text.h"

namespace goldpipe::compositor {
namespace {

constexpr std::size_t kLongestTitle = 1024;
/// This much of a dragged window stays on the display, so that it can be fetched back.
constexpr int kHandhold = 32;

int limited_side(int length, int least, int most, int base, int step) {
    if (most > 0) length = std::min(length, most);
    if (step > 1 && base >= 0 && length > base) length -= (length - base) % step;
    return std::clamp(std::max(length, least), 1, kLargestBufferSide);
}

}  // namespace

Window::Window(Composer& composer, bool is_scaled)
    : composer_(composer),
      is_scaled_(is_scaled),
      frame_(view, {[this](std::uint32_t edges) { start_drag(nullptr, edges); },
                    [this] {
                        if (is_resizable()) set_maximised(!state_.is_maximised);
                    },
                    [this] { ask_to_close(); }}) {
    view->is_window = view->takes_keys = true;
    view->scale = is_scaled ? composer.scale() : 1;
    view->on_focus = [this](bool has_keyboard) {
        state_.is_active = has_keyboard;
        propose_again();
    };
    backdrop_->is_visible = true;
    backdrop_->colour = {0, 0, 0, 255};
    backdrop_->blend = wire::Blend::kNone;
    backdrop_->parent = view;
    backdrop_->on_input = [](const wire::InputEvent&) {};
}

Window::~Window() {
    composer_.redraw();
}

void Window::set_title(std::string_view title) {
    view->title = valid_utf8(title.substr(0, kLongestTitle));
    arrange();
}

void Window::set_framed(bool is_framed) {
    if (std::exchange(is_framed_, is_framed) == is_framed) return;
    if (is_placed_ && place_.top < bar_height()) move_to({1.0 * place_.left, 1.0 * bar_height()});
    propose_again();
}

void Window::set_limits(const Limits& limits) {
    const bool was_resizable = is_resizable();
    limits_ = limits;
    if (was_resizable != is_resizable()) arrange();
}

bool Window::set_parent(const Window* parent) {
    if (parent != nullptr && parent->view->descends_from(*view)) return false;
    view->parent = parent != nullptr ? parent->view : nullptr;
    if (parent != nullptr && view->is_visible) composer_.scene.raise(view);
    composer_.redraw();
    return true;
}

void Window::set_maximised(bool is_maximised) {
    set_filling(&State::is_maximised, is_maximised);
}

void Window::set_fullscreen(bool is_fullscreen) {
    set_filling(&State::is_fullscreen, is_fullscreen);
}

void Window::set_filling(bool State::*flag, bool is_set) {
    if (is_set && !fills_screen() && is_placed_) wanted_ = in_units(place_);
    state_.*flag = is_set;
    propose_again();
}

void Window::activate() {
    composer_.scene.activate(view);
    composer_.redraw();
}

void Window::propose_again() {
    // Whatever its limits, a fullscreen window gets all of the screen.
    propose(state_.is_fullscreen  ? in_units(room())
            : state_.is_maximised ? limited(in_units(room()))
                                  : wanted_);
    arrange();
}

void Window::place(Extent size, std::optional<Point> corner) {
    const Rect screen = Rect::of(composer_.screen.extent);
    const auto [width, height] = in_pixels(size);
    const std::optional<Placed> parent =
        view->parent.expired() ? std::nullopt
                               : composer_.scene.find(nullptr, view->parent.lock().get());
    if (!corner && parent) {
        const Rect& below = parent->layer.destination;
        corner = {below.left + (below.width() - width) / 2.0,
                  below.top + (below.height() - height) / 2.0};
    } else if (!corner) {
        const Rect room =
            composer_.scene.find_room({width, height + bar_height()}, composer_.screen.extent);
        corner = {1.0 * room.left, 1.0 * room.top + bar_height()};
    }
    size_ = size;
    place_ = Rect::at(corner->x, corner->y, width, height);
    is_placed_ = true;
    keep_in(screen);
    arrange();
}

void Window::resize(Extent size, bool is_answer) {
    const bool has_changed = std::exchange(size_, size) != size;
    if (!fills_screen()) {
        const auto [width, height] = in_pixels(size);
        place_ = Rect::at((dragged_edges_ & kLeftEdge) != 0 ? place_.right - width : place_.left,
                          (dragged_edges_ & kTopEdge) != 0 ? place_.bottom - height : place_.top,
                          width, height);
        if (is_answer && !state_.is_resizing) {
            dragged_edges_ = 0;
            if (wanted_ != Extent()) wanted_ = size;
        }
    }
    if (has_changed) arrange();
}

void Window::move_to(Point corner) {
    place_ = Rect::at(corner.x, corner.y, place_.width(), place_.height());
    arrange();
}

void Window::keep_in(const Rect& area) {
    place_ = Rect::at(
        std::max(std::min(place_.left, area.right - place_.width()), area.left),
        std::max(std::min(place_.top, area.bottom - place_.height()), area.top + bar_height()),
        place_.width(), place_.height());
}

void Window::screen_changed() {
    view->scale = is_scaled_ ? composer_.scale() : 1;
    if (!fills_screen()) resize(size_, false);
    keep_in(Rect::of(composer_.screen.extent));
    fills_screen() ? propose_again() : arrange();
}

void Window::start_drag(const wl_client* client, std::uint32_t edges) {
    if (fills_screen() || (edges != 0 && !is_resizable())) return;
    const std::weak_ptr<View> life = view;
    const auto start = std::make_shared<Point>();
    const auto on_move = [this, life, start, from = place_](Point position) {
        if (!life.expired()) follow(from, {position.x - start->x, position.y - start->y});
    };
    const auto on_end = [this, life] {
        if (!life.expired() && std::exchange(state_.is_resizing, false)) propose_again();
    };
    if (!composer_.seat.start_drag(client, {on_move, on_end})) return;
    *start = composer_.seat.pointer.position();
    dragged_edges_ = edges;
    state_.is_resizing = edges != 0;
}

void Window::follow(const Rect& from, Point distance) {
    if (!state_.is_resizing) {
        const auto [width, height] = composer_.screen.extent;
        const double left = std::max<double>(from.left + distance.x, kHandhold - from.width());
        const double top = std::min<double>(from.top + distance.y, height - kHandhold);
        return move_to(
            {std::min<double>(left, width - kHandhold), std::max<double>(top, bar_height())});
    }
    const auto growth = [this](double by, Edges near, Edges far) {
        return (dragged_edges_ & far) != 0 ? by : (dragged_edges_ & near) != 0 ? -by : 0;
    };
    distance.y = (dragged_edges_ & kTopEdge) != 0
                     ? std::max<double>(distance.y, bar_height() - from.top)
                     : distance.y;
    wanted_ =
        limited(in_units(Rect::at(0, 0, from.width() + growth(distance.x, kLeftEdge, kRightEdge),
                                  from.height() + growth(distance.y, kTopEdge, kBottomEdge))));
    propose_again();
}

void Window::arrange() {
    if (!is_placed_) return;
    Rect inside = place_;
    if (fills_screen()) {
        const Rect all = room();
        const auto [width, height] = in_pixels(size_);
        inside =
            Rect::at(std::max(all.width() - width, 0) / 2,
                     all.top + (state_.is_fullscreen ? std::max(all.height() - height, 0) / 2 : 0),
                     width, height);
    }
    view->x = inside.left;
    view->y = inside.top;
    view->parts.clear();
    if (state_.is_fullscreen) {
        backdrop_->size = composer_.screen.extent;
        view->parts = {backdrop_};
    } else if (is_framed_) {
        view->parts = frame_.arrange(inside, {view->title, composer_.scale(), state_.is_active,
                                              is_resizable(), !state_.is_maximised});
    }
    composer_.redraw();
    arranged(inside);
}

int Window::bar_height() const {
    return is_framed_ ? WindowFrame::bar_height(composer_.scale()) : 0;
}

Rect Window::room() const {
    const auto [width, height] = composer_.screen.extent;
    return {0, state_.is_fullscreen ? 0 : std::min(bar_height(), height - 1), width, height};
}

Extent Window::limited(Extent size) const {
    const auto [least, most, base, step] = limits_;
    return {limited_side(size.width, least.width, most.width, base.width, step.width),
            limited_side(size.height, least.height, most.height, base.height, step.height)};
}

Extent Window::in_pixels(Extent size) const {
    const Rect scaled = Rect::at(0, 0, std::llround(size.width * view->scale),
                                 std::llround(size.height * view->scale));
    return {scaled.width(), scaled.height()};
}

Extent Window::in_units(const Rect& place) const {
    return {std::max<int>(std::lround(place.width() / view->scale), 1),
            std::max<int>(std::lround(place.height() / view->scale), 1)};
}

bool Window::is_resizable() const {
    return limits_.most == Extent() || limits_.least != limits_.most;
}

}  // namespace goldpipe::compositor
