// Pictures that any of the host's own contexts can draw into or sample. They are kept as EGLImages,
// which need no context to live in or to be freed by.
#pragma once

#include "host_decoder/egl/promises.h"
#include "host_decoder/egl/workbench.h"
#include "host_decoder/memory/store.h"

namespace goldpipe::host {

struct Picture {
    /// Transparent black. It must outlast the job. Throws EglError.
    Picture(Job& job, GLenum internal_format, Extent its_extent);

    /// As XRGB, with the row at t = 0 first. It waits for the GPU. `pitch` is in pixels.
    void read(Job& job, void* pixels, int pitch);

    const Extent extent;
    Image image;
    Uses uses;
    Promises promises;
    SharedCharge memory;  ///< Null where its owner has been charged for it in another way.
};

/// A picture as a texture, bound to GL_TEXTURE_2D while this lives. The job is ordered after the
/// picture's earlier uses.
class BoundPicture {
public:
    /// The last two also make it the framebuffer for that.
    enum class Role { kSampled, kUploaded, kReadFrom, kDrawnInto };

    BoundPicture(Job& job, Picture& picture, Role role);
    BoundPicture(const BoundPicture&) = delete;
    BoundPicture& operator=(const BoundPicture&) = delete;
    ~BoundPicture();

private:
    const Driver& gl_;
    GLuint texture_ = 0;
    GLuint framebuffer_ = 0;
};

/// Pictures for one thread to draw and for others to look at, so that neither waits for the other.
/// Its owner guards it.
class PicturePool {
public:
    /// Its pictures are charged to `memory`, if there is one.
    explicit PicturePool(const Display& display, Quota* memory = nullptr)
        : format_(display.picture_format()), memory_(memory) {}

    /// One that nobody else holds, with whatever it showed last. Throws EglError.
    std::shared_ptr<Picture> take(Job& job, Extent extent);

private:
    const GLenum format_;
    Quota* const memory_;
    std::vector<std::shared_ptr<Picture>> pictures_;
};

/// The same as Picture::read, from the read framebuffer.
void read_xrgb(const Driver& gl, Extent extent, void* pixels, int pitch);

}  // namespace goldpipe::host
