// Shows frames in an X window or pixmap, through MIT-SHM where that works and PutImage elsewhere.
#pragma once

#include <list>

#include "guest_encoder/egl/window_system.h"
#include "guest_encoder/x11/image_format.h"
#include "guest_encoder/x11/x11_server.h"
#include "transport/system/mapping.h"

namespace goldpipe::guest::x11 {

/// show() never waits for the server, or it would take events from under a program that polls the
/// connection. An image is known to be free again by the next answer that the program's thread
/// gets.
class X11Drawable final : public egl::NativeDrawable {
public:
    X11Drawable(std::shared_ptr<Server> server, xcb_drawable_t drawable, const ImageFormat& format);
    X11Drawable(const X11Drawable&) = delete;
    X11Drawable& operator=(const X11Drawable&) = delete;
    ~X11Drawable() override;

    std::optional<wire::Extent> extent() override;
    void expect_frame(wire::Extent extent) override;
    void show(wire::Extent extent, const ReadRow& read_row) override;
    void finish() override { extent(); }
    bool allow_background(std::function<void()> finish_frames) override;
    bool is_ever_locked() override { return server_->is_ever_locked(); }
    std::vector<std::uint32_t> fetch(wire::Extent extent) override;

    [[nodiscard]] const std::string& composers_socket() const { return server_->composers_socket; }
    [[nodiscard]] bool has_alpha() const { return format_.depth() == 32; }
    /// Whether at the last extent() it was a child of the root, with no other window showing in it.
    /// That is only looked into on the composer's server.
    [[nodiscard]] bool is_whole_window() const { return is_whole_window_; }

private:
    struct Image {
        Mapping memory;
        xcb_shm_seg_t segment = XCB_NONE;  ///< The server's view of it, if it has one.
    };
    using Images = std::list<Image>;

    Image make_image(xcb_connection_t* connection, std::size_t size);
    void put(xcb_connection_t* connection, const Image& image, wire::Extent extent) const;
    static void detach(xcb_connection_t* connection, const Images& images);

    const std::shared_ptr<Server> server_;
    const xcb_drawable_t drawable_;
    const ImageFormat format_;
    xcb_gcontext_t gc_;
    std::size_t largest_request_;
    bool may_share_memory_;
    std::atomic<bool> is_whole_window_ = false;

    std::mutex mutex_;  ///< Guards the images. Nothing waits under it.
    Images free_;
    Images expected_;  ///< One for each frame that is on its way.
    Images shown_;     ///< The server may still be reading these.
};

}  // namespace goldpipe::guest::x11
