// The pixels behind a gralloc handle.
#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "host_decoder/egl/gl_image.h"
#include "host_decoder/gl/call.h"
#include "transport/system/mapping.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

/// Whatever takes a Driver needs that driver's context current, and has finished on the GPU when it
/// returns. Areas must lie inside the buffer.
class ColourBuffer {
public:
    /// Throws ProtocolError for a shape that has no layout.
    ColourBuffer(const wire::BufferShape& buffer_shape, Quota& memory);

    /// Gives it memory, unless it has some. The calls below need that. Throws EglError.
    void allocate(const Display& display, const Driver& gl);
    [[nodiscard]] bool is_allocated() const { return is_allocated_; }

    /// Null for a blob.
    [[nodiscard]] const std::shared_ptr<Image>& image() const { return image_; }
    /// The same, for a guest's GL, which may change the pixels at any time from now on.
    std::shared_ptr<Image> lend_image();
    /// The host has drawn into the image.
    void note_drawing();

    struct Reading {
        wire::Revision revision;
        std::vector<std::byte> rows;  ///< Empty if the revision is the one that was `known`.
    };
    Reading read(const Driver& gl, const Rect& area, wire::Revision known);
    void write(const Driver& gl, const Rect& area, GuestBytes rows);
    void set_encoding(const Driver& gl, wire::YuvEncoding encoding);

    const wire::BufferShape shape;
    const BufferLayout layout;
    /// What the image holds. RGBX is kept as RGBA where only the composer will sample it.
    const PixelFormat stored_as;

private:
    [[nodiscard]] bool is_rgb() const { return image_ && !layout.is_yuv(); }
    void convert(const Driver& gl, const Rect& area) const;
    /// Whether that changed any.
    bool store_bytes(const Rect& area, const void* rows);

    Quota& memory_;
    std::optional<Charge> charge_;
    std::mutex mutex_;
    std::atomic<bool> is_allocated_ = false;
    std::shared_ptr<Image> image_;
    /// For YUV and blobs, the contents. For RGB, nothing until the image has been lent; then what
    /// the CPU last saw, by which a read tells whether GL has drawn since.
    std::optional<Mapping> bytes_;
    std::uint64_t revision_ = 0;
    wire::YuvEncoding encoding_;
};

}  // namespace goldpipe::host
