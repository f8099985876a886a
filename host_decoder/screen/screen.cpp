#include "host_decoder/screen/screen.h"

#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

constexpr std::uint32_t kDpi = 96;

}  // namespace

Screen::Screen(const Display& host_display, const Settings& settings, OpenViewer open_viewer)
    : display(host_display),
      mode(settings.display),
      keeps_foreign_frames_(settings.keeps_x11_frames != 0),
      open_viewer_(std::move(open_viewer)) {}

wire::ScreenInfo Screen::describe() {
    std::call_once(viewer_tried_, [this] {
        try {
            if (open_viewer_) viewer_ = open_viewer_(*this);
            has_viewer_ = viewer_ != nullptr;
        } catch (const std::runtime_error& error) {
            log_line(std::string("going on with no window: ") + error.what());
        }
    });
    return {mode.extent, kDpi, mode.refresh_nanoseconds, has_viewer_};
}

void Screen::compose(const Driver& gl, Compositor& compositor, std::span<const Layer> layers) {
    describe();

    const std::lock_guard lock(mutex_);
    if (!layers.empty()) {
        if (!frame_) frame_ = create_image(display, gl, display.picture_format(), mode.extent);
        BoundImage target(gl, *frame_);
        target.attach(GL_DRAW_FRAMEBUFFER);
        compositor.draw(gl, mode.extent, layers);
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
        const auto [width, height] = mode.extent;
        picture = {mode.extent, std::vector<std::uint32_t>(width * height)};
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
    const std::lock_guard lock(input_mutex_);
    std::erase_if(listeners_, [](const auto& each) { return each.expired(); });
    listeners_.push_back(listener);
    return listener;
}

void Screen::deliver(const wire::InputEvent& event) {
    const std::lock_guard lock(input_mutex_);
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
    gl.BlitFramebuffer(0, 0, mode.extent.width, mode.extent.height, area.left, area.top, area.right,
                       area.bottom, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    gl.Finish();
}

bool Screen::copy(const Driver& gl, void* pixels, int pitch) {
    const std::lock_guard lock(mutex_);
    if (is_blank_) return false;
    BoundImage source(gl, *frame_);
    source.attach(GL_READ_FRAMEBUFFER);
    read_xrgb(gl, mode.extent, pixels, pitch);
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
