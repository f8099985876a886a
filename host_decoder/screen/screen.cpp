#include "host_decoder/screen/screen.h"

#include <cmath>

#include "host_decoder/gl/channel_order.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

std::uint32_t dpi_for(const WindowSettings& settings, double desktops_scale) {
    const double scale =
        settings.scale_quarters != 0 ? settings.scale_quarters / 4.0 : desktops_scale;
    return std::lround(wire::kUnscaledDpi *
                       std::clamp<double>(scale, 1, WindowSettings::kLargestScale));
}

/// For a display that is turned.
Rect turned_rect(Rect rect, const DisplayMode& mode) {
    Extent size = mode.extent;
    for (std::uint32_t i = 0; i < mode.quarter_turns;
         ++i, size = turned(size, Transform::kRotate90)) {
        rect = {size.height - rect.bottom, rect.left, size.height - rect.top, rect.right};
    }
    return rect;
}

void turn(wire::Layer& layer, const DisplayMode& mode) {
    layer.destination = turned_rect(layer.destination, mode);
    layer.transform = combined(layer.transform, kRotations[mode.quarter_turns]);
}

Extent turned_extent(const DisplayMode& mode) {
    return turned(mode.extent, kRotations[mode.quarter_turns]);
}

void turn_upside_down(std::span<std::uint32_t> pixels, Extent extent) {
    const auto row = [&](int y) { return pixels.begin() + y * extent.width; };
    for (int y = 0; y < extent.height / 2; ++y)
        std::swap_ranges(row(y), row(y + 1), row(extent.height - 1 - y));
}

}  // namespace

Screen::Screen(const Display& host_display, const Settings& settings, OpenViewer open_viewer)
    : display(host_display),
      window_settings(settings.window),
      keeps_foreign_frames_(settings.keeps_x11_frames != 0),
      shows_foreign_frames_(settings.shows_x11_frames != 0),
      open_viewer_(std::move(open_viewer)),
      mode_(settings.display),
      dpi_(dpi_for(settings.window, 1)),
      extent_(turned_extent(mode_)) {}

wire::ScreenInfo Screen::describe() {
    std::call_once(viewer_tried_, [this] {
        try {
            if (open_viewer_) viewer_ = open_viewer_(*this);
            has_viewer_ = viewer_ && viewer_->is_seen();
        } catch (const std::runtime_error& error) {
            log_line(std::string("going on with no window: ") + error.what());
        }
    });
    const std::lock_guard lock(input_mutex_);
    return {mode_.extent, dpi_, mode_.refresh_nanoseconds, has_viewer_};
}

DisplayMode Screen::mode() const {
    const std::lock_guard lock(input_mutex_);
    return mode_;
}

void Screen::set_mode(const DisplayMode& mode) {
    if (!mode.is_valid()) throw ProtocolError("the display's mode is out of range");
    {
        const std::lock_guard lock(input_mutex_);
        mode_ = mode;
    }
    deliver({wire::InputEvent::Kind::kDisplay});
}

Extent Screen::next_picture_extent() const {
    return turned_extent(mode());
}

void Screen::follow_window(Extent size, double scale) {
    {
        const std::lock_guard lock(input_mutex_);
        const Extent extent = turned({std::clamp(size.width, 1, kLargestDisplaySide),
                                      std::clamp(size.height, 1, kLargestDisplaySide)},
                                     kRotations[mode_.quarter_turns]);
        const std::uint32_t dpi = dpi_for(window_settings, scale);
        if (extent == mode_.extent && dpi == dpi_) return;
        mode_.extent = extent;
        dpi_ = dpi;
    }
    deliver({wire::InputEvent::Kind::kDisplay, kByWindow});
}

Rect Screen::on_picture(const Rect& rect) const {
    const DisplayMode now = mode();
    return turned_rect(rect & Rect::of(now.extent), now);
}

Damage Screen::take_next_frame(Job& job, Extent extent, Damage damage) {
    frame_.reset();  // So that it is taken again, unless a viewer has it.
    frame_ = pictures_.take(job, extent);
    extent_ = extent;
    damage_.add(std::move(damage));
    std::erase_if(numbers_, [](const auto& each) { return each.first.expired(); });
    return damage_.since(std::exchange(numbers_[frame_], damage_.last_number()));
}

void Screen::draw(Workbench& bench, Compositor& compositor, std::span<const Layer> layers,
                  Extent extent, Damage damage) {
    Job job(bench.enter());
    const Damage stale = take_next_frame(job, extent, std::move(damage));
    const BoundPicture target(job, *frame_, BoundPicture::Role::kDrawnInto);
    compositor.draw(job, extent, layers, stale);
}

void Screen::borrow(const Layer& layer, Damage damage) {
    const auto returned = std::make_shared<std::promise<void>>();
    loan_ = {layer, returned->get_future()};
    frame_ = {layer.buffer->picture().get(),
              [kept = layer.buffer, returned](Picture*) { returned->set_value(); }};
    extent_ = frame_->extent;
    damage_.add(std::move(damage));
}

std::shared_ptr<Picture> Screen::frame() {
    const std::lock_guard lock(mutex_);
    return is_blank_ ? nullptr : frame_;
}

std::pair<std::shared_ptr<Picture>, Damage> Screen::frame_since(std::uint64_t& number) {
    const std::lock_guard lock(mutex_);
    if (is_blank_) number = 0;
    return {is_blank_ ? nullptr : frame_,
            damage_.since(std::exchange(number, is_blank_ ? 0 : damage_.last_number()))};
}

void Screen::announce(Workbench& bench) {
    ++picture_count_;
    describe();
    if (viewer_) viewer_->announce_frame(bench);
}

void Screen::compose(Workbench& bench, Compositor& compositor, std::vector<Layer> layers,
                     Changes changes) {
    const DisplayMode now = mode();
    const Extent extent = turned_extent(now);
    for (Layer& layer : layers) turn(layer.placement, now);
    if (changes.damage) {
        for (Rect& rect : *changes.damage) rect = turned_rect(rect & Rect::of(now.extent), now);
    }
    std::optional<Loan> ended;
    {
        const std::lock_guard lock(mutex_);
        const std::tuple source(&compositor, extent, now.quarter_turns);
        if (std::exchange(last_source_, source) != source || is_blank_) changes.damage.reset();
        ended = std::exchange(loan_, {});
        if (layers.empty()) {
            // A screenshot still shows the last frame, whose buffer is about to go back.
            if (ended) draw(bench, compositor, {&ended->layer, 1}, extent_, std::nullopt);
        } else if (changes.lends && is_whole_picture(layers.back(), extent)) {
            borrow(layers.back(), std::move(changes.damage));
        } else {
            draw(bench, compositor, layers, extent, std::move(changes.damage));
        }
        has_composed_ |= !layers.empty();
        if (!has_composed_) return;
        foreign_frame_.reset();
        is_blank_ = layers.empty();
    }
    announce(bench);
    // A viewer keeps a frame only while it copies it, so this seldom waits, and never for long.
    if (ended) ended->returned.wait();
}

void Screen::note_foreign_frame(Workbench& bench, const std::shared_ptr<Picture>& frame) {
    {
        const std::lock_guard lock(mutex_);
        if (has_composed_) return;
        if (keeps_foreign_frames_) {
            foreign_frame_ = frame;
            ++picture_count_;
        }
        if (!shows_foreign_frames_ || !DisplayMode{frame->extent}.is_valid()) return;
        Job job(bench.enter());
        take_next_frame(job, frame->extent, std::nullopt);
        const BoundPicture target(job, *frame_, BoundPicture::Role::kDrawnInto);
        const BoundPicture source(job, *frame, BoundPicture::Role::kReadFrom);
        const auto [width, height] = frame->extent;
        job.gl.BlitFramebuffer(0, 0, width, height, 0, height, width, 0, GL_COLOR_BUFFER_BIT,
                               GL_NEAREST);
        is_blank_ = false;
    }
    announce(bench);
}

std::pair<PictureHeader, std::vector<std::uint32_t>> Screen::screenshot() {
    std::unique_lock lock(mutex_);
    const bool is_foreign = !frame_;
    const std::shared_ptr<Picture> frame = is_foreign ? foreign_frame_ : frame_;
    lock.unlock();
    if (!frame) return {PictureHeader{{}, has_viewer_}, {}};

    const Extent extent = frame->extent;
    std::vector<std::uint32_t> pixels(extent.width * extent.height);
    try {
        const ThreadRelease release;
        Job job(camera_.enter());
        frame->read(job, pixels.data(), extent.width);
    } catch (const EglError& error) {
        log_line("the screenshot failed with EGL error " + std::to_string(error.code));
        return {PictureHeader{{}, has_viewer_}, {}};
    }
    swap_red_and_blue(pixels);
    if (is_foreign) turn_upside_down(pixels, extent);
    for (std::uint32_t& pixel : pixels) pixel |= 0xff000000;
    return {PictureHeader{extent, has_viewer_}, std::move(pixels)};
}

std::shared_ptr<Screen::Listener> Screen::listen() {
    auto listener = std::make_shared<Listener>();
    listener->post({wire::InputEvent::Kind::kDisplay});
    const std::lock_guard lock(input_mutex_);
    std::erase_if(listeners_, [](const auto& each) { return each.expired(); });
    listeners_.push_back(listener);
    return listener;
}

Reports::Report Screen::take_report(std::uint32_t number) {
    Reports::Report report = reports.take(number);
    for (wire::WindowFacts& window : report.windows) window.place = on_picture(window.place);
    const std::lock_guard lock(input_mutex_);
    if (report.header.state != ReportHeader::State::kAnswered &&
        std::ranges::all_of(listeners_, [](const auto& each) { return each.expired(); }))
        report.header.state = ReportHeader::State::kNoListener;
    return report;
}

void Screen::deliver(wire::InputEvent event) {
    const std::lock_guard lock(input_mutex_);
    using Kind = wire::InputEvent::Kind;
    for (std::uint32_t i = 0; event.kind == Kind::kRelativeMotion && i < mode_.quarter_turns; ++i)
        std::tie(event.x, event.y) = std::pair(event.y, -event.x);
    if ((event.kind == Kind::kMotion || event.kind == Kind::kTouch) && mode_.quarter_turns != 0) {
        const Extent picture = turned_extent(mode_);
        const Point from = origin_of({event.x / picture.width, event.y / picture.height},
                                     kRotations[mode_.quarter_turns]);
        event.x = from.x * mode_.extent.width;
        event.y = from.y * mode_.extent.height;
    }
    for (const std::weak_ptr<Listener>& each : listeners_) {
        if (const auto listener = each.lock()) listener->post(event);
    }
}

}  // namespace goldpipe::host
