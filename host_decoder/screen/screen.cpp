#include "host_decoder/screen/screen.h"

#include "host_decoder/gl/channel_order.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

constexpr std::uint32_t kDpi = 96;

/// For a display that is turned.
void turn(wire::Layer& layer, const DisplayMode& mode) {
    Extent size = mode.extent;
    for (std::uint32_t i = 0; i < mode.quarter_turns;
         ++i, size = turned(size, Transform::kRotate90)) {
        const auto [left, top, right, bottom] = layer.destination;
        layer.destination = {size.height - bottom, left, size.height - top, right};
    }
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
      keeps_foreign_frames_(settings.keeps_x11_frames != 0),
      shows_foreign_frames_(settings.shows_x11_frames != 0),
      open_viewer_(std::move(open_viewer)),
      mode_(settings.display),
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
    const DisplayMode now = mode();
    return {now.extent, kDpi, now.refresh_nanoseconds, has_viewer_};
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

Picture& Screen::next_frame(Job& job, Extent extent) {
    frame_.reset();  // So that it is taken again, unless a viewer has it.
    frame_ = pictures_.take(job, extent);
    extent_ = extent;
    return *frame_;
}

std::shared_ptr<Picture> Screen::frame() {
    const std::lock_guard lock(mutex_);
    return is_blank_ ? nullptr : frame_;
}

void Screen::announce(Workbench& bench) {
    ++picture_count_;
    describe();
    if (viewer_) viewer_->announce_frame(bench);
}

void Screen::compose(Workbench& bench, Compositor& compositor, std::vector<Layer> layers) {
    const DisplayMode now = mode();
    for (Layer& layer : layers) turn(layer.placement, now);
    {
        const std::lock_guard lock(mutex_);
        if (!layers.empty()) {
            Job job(bench.enter());
            const BoundPicture target(job, next_frame(job, turned_extent(now)),
                                      BoundPicture::Role::kDrawnInto);
            compositor.draw(job, extent_, layers);
            has_composed_ = true;
            foreign_frame_.reset();
        }
        if (!has_composed_) return;
        is_blank_ = layers.empty();
    }
    announce(bench);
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
        const BoundPicture target(job, next_frame(job, frame->extent),
                                  BoundPicture::Role::kDrawnInto);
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

void Screen::deliver(wire::InputEvent event) {
    const std::lock_guard lock(input_mutex_);
    if (event.kind == wire::InputEvent::Kind::kMotion && mode_.quarter_turns != 0) {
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
