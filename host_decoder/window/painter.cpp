#include "host_decoder/window/painter.h"

#include <cmath>

namespace goldpipe::host {

Rect letterbox(Extent picture, Extent room) {
    const double scale = std::min(static_cast<double>(room.width) / picture.width,
                                  static_cast<double>(room.height) / picture.height);
    const long width = std::max(std::lround(picture.width * scale), 1L);
    const long height = std::max(std::lround(picture.height * scale), 1L);
    return Rect::at((room.width - width) / 2, (room.height - height) / 2, width, height);
}

void draw_letterboxed(Job& job, Picture* frame, Picture& target) {
    const BoundPicture drawn(job, target, BoundPicture::Role::kDrawnInto);
    job.gl.ClearBufferfv(GL_COLOR, 0, std::array<GLfloat, 4>{0, 0, 0, 1}.data());
    if (frame == nullptr) return;
    const BoundPicture source(job, *frame, BoundPicture::Role::kReadFrom);
    const auto [left, top, right, bottom] = letterbox(frame->extent, target.extent);
    job.gl.BlitFramebuffer(0, 0, frame->extent.width, frame->extent.height, left, top, right,
                           bottom, GL_COLOR_BUFFER_BIT, GL_LINEAR);
}

}  // namespace goldpipe::host
