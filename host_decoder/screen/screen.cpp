#include "host_decoder/screen/screen.h"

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

const Image& Screen::frame_of(const Driver& gl, Extent extent) {
    if (!frame_ || extent_.load() != extent)
        frame_ = create_image(display, gl, display.picture_format(), extent);
    extent_ = extent;
    return *frame_;
}

void Screen::announce(const Driver& gl) {
    ++picture_count_;
    describe();
    if (viewer_) viewer_->announce_frame(gl);
}

void Screen::compose(const Driver& gl, Compositor& compositor, std::vector<Layer> layers) {
    const DisplayMode now = mode();
    for (Layer& layer : layers) turn(layer.placement, now);
    {
        const std::lock_guard lock(mutex_);
        if (!layers.empty()) {
            BoundImage target(gl, frame_of(gl, turned_extent(now)));
            target.attach(GL_DRAW_FRAMEBUFFER);
            compositor.draw(gl, extent_, layers);
            gl.Finish();
            has_composed_ = true;
        }
        if (!has_composed_) return;
        is_blank_ = layers.empty();
    }
    announce(gl);
}

void Screen::note_foreign_frame(const Frame& frame) {
    if (!keeps_foreign_frames_) return;
    const std::lock_guard lock(mutex_);
    if (has_composed_) return;
    foreign_frame_ = frame;
    ++picture_count_;
}

void Screen::show_foreign_frame(Workbench& bench, Extent extent,
                                const std::function<void(const Image&)>& draw) {
    if (!shows_foreign_frames_ || !DisplayMode{extent}.is_valid()) return;
    {
        const std::lock_guard lock(mutex_);
        if (has_composed_) return;
        draw(frame_of(bench.enter(), extent));
        is_blank_ = false;
    }
    announce(bench.enter());
}

std::pair<PictureHeader, std::vector<std::uint32_t>> Screen::screenshot() {
    const std::lock_guard lock(mutex_);
    Frame picture;
    if (frame_) {
        const auto [width, height] = extent_.load();
        picture = {extent_, std::vector<std::uint32_t>(width * height)};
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
    return {PictureHeader{picture.extent, has_viewer_}, std::move(picture.pixels)};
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

void Screen::blit(const Driver& gl, const Rect& area) {
    const std::lock_guard lock(mutex_);
    gl.ClearBufferfv(GL_COLOR, 0, std::array<GLfloat, 4>{0, 0, 0, 1}.data());
    if (is_blank_) return;
    BoundImage source(gl, *frame_);
    source.attach(GL_READ_FRAMEBUFFER);
    const auto [width, height] = extent_.load();
    gl.BlitFramebuffer(0, 0, width, height, area.left, area.top, area.right, area.bottom,
                       GL_COLOR_BUFFER_BIT, GL_LINEAR);
    gl.Finish();
}

bool Screen::copy(const Driver& gl, Extent extent, void* pixels, int pitch) {
    const std::lock_guard lock(mutex_);
    if (is_blank_ || extent != extent_.load()) return false;
    BoundImage source(gl, *frame_);
    source.attach(GL_READ_FRAMEBUFFER);
    read_xrgb(gl, extent, pixels, pitch);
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
