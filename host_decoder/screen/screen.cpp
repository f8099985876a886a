#include "host_decoder/screen/screen.h"

#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

constexpr std::uint32_t kDpi = 96;

/// Where a layer goes on a display that is shown turned.
Layer rotated(Layer layer, const DisplayMode& mode) {
    wire::Layer& placement = layer.placement;
    const auto [left, top, right, bottom] = placement.destination;
    const std::int64_t from_right = std::int64_t{mode.extent.width} - right;
    const std::int64_t from_bottom = std::int64_t{mode.extent.height} - bottom;
    const auto [width, height] = turned({right - left, bottom - top}, mode.rotation);
    switch (mode.rotation) {
    case Transform::kRotate90:
        placement.destination = Rect::at(from_bottom, left, width, height);
        break;
    case Transform::kRotate180:
        placement.destination = Rect::at(from_right, from_bottom, width, height);
        break;
    case Transform::kRotate270:
        placement.destination = Rect::at(top, from_right, width, height);
        break;
    default: return layer;
    }
    placement.transform = combined(placement.transform, mode.rotation);
    return layer;
}

}  // namespace

Screen::Screen(const Display& host_display, const Settings& settings, OpenViewer open_viewer)
    : display(host_display),
      keeps_foreign_frames_(settings.keeps_x11_frames != 0),
      open_viewer_(std::move(open_viewer)),
      mode_(settings.display),
      frame_extent_(turned(mode_.extent, mode_.rotation)) {}

wire::ScreenInfo Screen::describe() {
    std::call_once(viewer_tried_, [this] {
        try {
            if (open_viewer_) viewer_ = open_viewer_(*this);
            has_viewer_ = viewer_ != nullptr;
        } catch (const std::runtime_error& error) {
            log_line(std::string("going on with no window: ") + error.what());
        }
    });
    const DisplayMode now = mode();
    return {now.extent, kDpi, now.refresh_nanoseconds, has_viewer_};
}

DisplayMode Screen::mode() const {
    const std::lock_guard lock(mode_mutex_);
    return mode_;
}

void Screen::set_mode(const DisplayMode& mode) {
    if (!mode.is_valid()) return;
    {
        const std::lock_guard lock(mode_mutex_);
        mode_ = mode;
    }
    deliver({wire::InputEvent::Kind::kDisplayChange});
}

Extent Screen::frame_extent() const {
    const std::lock_guard lock(mode_mutex_);
    return frame_extent_;
}

void Screen::compose(const Driver& gl, Compositor& compositor, std::span<const Layer> layers) {
    describe();
    const DisplayMode now = mode();
    const std::lock_guard lock(mutex_);
    if (!layers.empty()) {
        const Extent extent = turned(now.extent, now.rotation);
        if (!frame_ || extent != frame_extent_) {
            frame_ = create_image(display, gl, display.picture_format(), extent);
            const std::lock_guard mode_lock(mode_mutex_);
            frame_extent_ = extent;
        }
        std::vector<Layer> shown;
        for (const Layer& layer : layers) shown.push_back(rotated(layer, now));
        BoundImage target(gl, *frame_);
        target.attach(GL_DRAW_FRAMEBUFFER);
        compositor.draw(gl, extent, shown);
        gl.Finish();
    }
    is_blank_ = layers.empty();
    if (viewer_ && frame_) viewer_->announce_frame();
}

void Screen::note_foreign_frame(const Frame& frame) {
    if (!keeps_foreign_frames_) return;
    const std::lock_guard lock(mutex_);
    if (!frame_) foreign_frame_ = frame;
}

std::pair<PictureHeader, std::vector<std::uint32_t>> Screen::screenshot() {
    const std::lock_guard lock(mutex_);
    Frame picture;
    if (frame_) {
        const auto [width, height] = frame_extent_;
        picture = {frame_extent_, std::vector<std::uint32_t>(width * height)};
        try {
            if (!camera_) camera_.emplace(display);
            const Driver& gl = camera_->enter();
            BoundImage source(gl, *frame_);
            source.attach(GL_READ_FRAMEBUFFER);
            gl.ReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, picture.pixels.data());
        } catch (const EglError& error) {
            log_line("the screenshot failed with EGL error " + std::to_string(error.code));
            picture = {};
        }
        eglReleaseThread();
    } else {
        picture = foreign_frame_;
        picture.swap_red_and_blue();
        picture.flip();
    }
    for (std::uint32_t& pixel : picture.pixels) pixel |= 0xff000000;
    return {{picture.extent, has_viewer_}, std::move(picture.pixels)};
}

std::shared_ptr<Screen::Listener> Screen::listen() {
    auto listener = std::make_shared<Listener>();
    const std::lock_guard lock(mode_mutex_);
    std::erase_if(listeners_, [](const auto& each) { return each.expired(); });
    listeners_.push_back(listener);
    return listener;
}

void Screen::deliver(wire::InputEvent event) {
    const std::lock_guard lock(mode_mutex_);
    if (event.kind == wire::InputEvent::Kind::kMotion && mode_.rotation != Transform::kNone) {
        const Extent shown = turned(mode_.extent, mode_.rotation);
        const Point from =
            origin_of({event.x / shown.width, event.y / shown.height}, mode_.rotation);
        event.x = from.x * mode_.extent.width;
        event.y = from.y * mode_.extent.height;
    }
    for (const std::weak_ptr<Listener>& each : listeners_) {
        if (const auto listener = each.lock()) listener->post(event);
    }
}

void Screen::blit(const Driver& gl, const Rect& area) {
    const std::lock_guard lock(mutex_);
    gl.ClearBufferfv(GL_COLOR, 0, std::array<GLfloat, 4>{0, 0, 0, 1}.data());
    if (is_blank_) return;
    BoundImage source(gl, *frame_);
    source.attach(GL_READ_FRAMEBUFFER);
    gl.BlitFramebuffer(0, 0, frame_extent_.width, frame_extent_.height, area.left, area.top,
                       area.right, area.bottom, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    gl.Finish();
}

bool Screen::copy(const Driver& gl, Extent size, void* pixels, int pitch) {
    const std::lock_guard lock(mutex_);
    if (is_blank_ || size != frame_extent_) return false;
    BoundImage source(gl, *frame_);
    source.attach(GL_READ_FRAMEBUFFER);
    read_xrgb(gl, size, pixels, pitch);
    return true;
}

void read_xrgb(const Driver& gl, Extent extent, void* pixels, int pitch) {
    const auto read_as = [&](GLenum format) {
        gl.ReadPixels(0, 0, extent.width, extent.height, format, GL_UNSIGNED_BYTE, pixels);
        return gl.GetError() == GL_NO_ERROR;
    };
    gl.PixelStorei(GL_PACK_ROW_LENGTH, pitch);
    if (read_as(GL_BGRA_EXT) || !read_as(GL_RGBA)) return;
    swap_red_and_blue(
        {static_cast<std::uint32_t*>(pixels), static_cast<std::size_t>(pitch) * extent.height});
}

}  // namespace goldpipe::host
