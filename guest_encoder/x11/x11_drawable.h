// Shows frames in an X window or pixmap, through MIT-SHM where that works and PutImage elsewhere.
#pragma once

#include "guest_encoder/egl/window_system.h"
#include "guest_encoder/x11/image_format.h"
#include "transport/system/mapping.h"

namespace goldpipe::guest::x11 {

class X11Drawable final : public egl::NativeDrawable {
public:
    /// The size is asked over `programs`, so that it reflects all that the program has done.
    X11Drawable(Connection programs, Connection presenters, xcb_drawable_t drawable,
                const ImageFormat& format);
    X11Drawable(const X11Drawable&) = delete;
    X11Drawable& operator=(const X11Drawable&) = delete;
    ~X11Drawable() override;

    std::optional<wire::Extent> extent() override;
    void show(wire::Extent extent, const ReadRow& read_row) override;
    std::vector<std::uint32_t> fetch(wire::Extent extent) override;

private:
    void reserve(std::size_t size);
    void detach();
    void put_in_requests(wire::Extent extent, std::size_t stride);

    const Connection programs_;
    const Connection presenters_;
    const xcb_drawable_t drawable_;
    const ImageFormat format_;
    xcb_gcontext_t gc_;
    bool may_share_memory_;
    std::optional<Mapping> image_;
    xcb_shm_seg_t segment_ = XCB_NONE;  ///< The server's view of `image_`, if it has one.
};

}  // namespace goldpipe::guest::x11
