// Shows frames in an X window, through MIT-SHM where that works and PutImage elsewhere.
#pragma once

#include "guest_encoder/egl/window_system.h"
#include "guest_encoder/x11/image_format.h"
#include "transport/system/mapping.h"

namespace goldpipe::guest::x11 {

class X11Window final : public egl::NativeWindow {
public:
    /// The size is asked over `programs`, so that it reflects all that the program has done.
    X11Window(Connection programs, Connection presenters, xcb_window_t window);
    X11Window(const X11Window&) = delete;
    X11Window& operator=(const X11Window&) = delete;
    ~X11Window() override;

    std::optional<wire::Extent> extent() override;
    void show(wire::Extent extent, const ReadRow& read_row) override;

private:
    void reserve(std::size_t size);
    void detach();
    void put_in_requests(wire::Extent extent, std::size_t stride);

    const Connection programs_;
    const Connection presenters_;
    const xcb_window_t window_;
    const ImageFormat format_;
    xcb_gcontext_t gc_;
    bool may_share_memory_;
    std::optional<Mapping> image_;
    xcb_shm_seg_t segment_ = XCB_NONE;  ///< The server's view of `image_`, if it has one.
};

}  // namespace goldpipe::guest::x11
