#include "host_decoder/egl/picture.h"

#include "host_decoder/gl/channel_order.h"
#include "host_decoder/gl/errors.h"

namespace goldpipe::host {
namespace {

Image create_image(const Job& job, GLenum internal_format, Extent extent) {
    const Driver& gl = job.gl;
    Errors errors(gl);
    static_cast<void>(errors.drain());
    GLuint texture = 0;
    gl.GenTextures(1, &texture);
    gl.BindTexture(GL_TEXTURE_2D, texture);
    if (internal_format == GL_BGRA_EXT) {
        gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        gl.TexImage2D(GL_TEXTURE_2D, 0, GL_BGRA_EXT, extent.width, extent.height, 0, GL_BGRA_EXT,
                      GL_UNSIGNED_BYTE, nullptr);
    } else {
        gl.TexStorage2D(GL_TEXTURE_2D, 1, internal_format, extent.width, extent.height);
    }
    EGLImage created =
        eglCreateImage(job.display, eglGetCurrentContext(), EGL_GL_TEXTURE_2D,
                       reinterpret_cast<EGLClientBuffer>(std::uintptr_t{texture}), nullptr);
    gl.DeleteTextures(1, &texture);
    Image image(job.display, created);
    if (errors.collect()) throw EglError{EGL_BAD_ALLOC};
    return image;
}

}  // namespace

Picture::Picture(Job& job, GLenum internal_format, Extent its_extent)
    : extent(its_extent), image(create_image(job, internal_format, extent)) {
    const BoundPicture target(job, *this, BoundPicture::Role::kDrawnInto);
    job.gl.ClearBufferfv(GL_COLOR, 0, std::array<GLfloat, 4>{}.data());
}

void Picture::read(Job& job, void* pixels, int pitch) {
    const BoundPicture source(job, *this, BoundPicture::Role::kReadFrom);
    read_xrgb(job.gl, extent, pixels, pitch);
}

BoundPicture::BoundPicture(Job& job, Picture& picture, Role role) : gl_(job.gl) {
    const bool writes = role == Role::kUploaded || role == Role::kDrawnInto;
    job.use(picture.uses, writes ? Access::kWrite : Access::kRead);
    gl_.GenTextures(1, &texture_);
    gl_.BindTexture(GL_TEXTURE_2D, texture_);
    gl_.EGLImageTargetTexture2DOES(GL_TEXTURE_2D, picture.image.get());
    if (role != Role::kReadFrom && role != Role::kDrawnInto) return;

    const GLenum target = writes ? GL_DRAW_FRAMEBUFFER : GL_READ_FRAMEBUFFER;
    gl_.GenFramebuffers(1, &framebuffer_);
    gl_.BindFramebuffer(target, framebuffer_);
    gl_.FramebufferTexture2D(target, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture_, 0);
}

BoundPicture::~BoundPicture() {
    if (framebuffer_ != 0) gl_.DeleteFramebuffers(1, &framebuffer_);
    gl_.DeleteTextures(1, &texture_);
}

std::shared_ptr<Picture> PicturePool::take(Job& job, Extent extent) {
    std::erase_if(pictures_, [&](const auto& each) { return each->extent != extent; });
    const auto spare =
        std::ranges::find_if(pictures_, [](const auto& each) { return each.use_count() == 1; });
    if (spare != pictures_.end()) return *spare;
    pictures_.reserve(pictures_.size() + 1);
    const std::uint64_t bytes = std::uint64_t{4} * extent.width * extent.height;
    SharedCharge charge =
        memory_ != nullptr ? std::make_shared<Charge>(charge_or_fail(*memory_, bytes)) : nullptr;
    const auto& made = pictures_.emplace_back(std::make_shared<Picture>(job, format_, extent));
    made->memory = std::move(charge);
    return made;
}

void read_xrgb(const Driver& gl, Extent extent, void* pixels, int pitch) {
    const auto read_as = [&](GLenum format) {
        gl.ReadPixels(0, 0, extent.width, extent.height, format, GL_UNSIGNED_BYTE, pixels);
        return gl.GetError() == GL_NO_ERROR;
    };
    gl.GetError();
    gl.PixelStorei(GL_PACK_ROW_LENGTH, pitch);
    if (!read_as(GL_BGRA_EXT) && read_as(GL_RGBA)) {
        swap_red_and_blue(
            {static_cast<std::uint32_t*>(pixels), static_cast<std::size_t>(pitch) * extent.height});
    }
    gl.PixelStorei(GL_PACK_ROW_LENGTH, 0);
}

}  // namespace goldpipe::host
