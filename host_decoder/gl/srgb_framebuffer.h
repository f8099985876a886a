// Framebuffer 0 of an sRGB surface, for a GL ES context whose driver has no sRGB pbuffers. Mesa has
// had none since 24.1, although its windows can be sRGB.
//
// The surface is then a linear pbuffer. Desktop GL can encode into one, but ES cannot. So wherever
// the program binds framebuffer 0 it gets an sRGB one of the host's, whose bytes are copied to the
// pbuffer before anything else looks at that.
#pragma once

#include <array>
#include <optional>

#include "host_decoder/gl/driver.h"
#include "transport/api/geometry.h"

namespace goldpipe::host {

struct SrgbSurface {
    Extent extent;
    /// No two surfaces have the same, and it changes whenever the host draws into the pbuffer.
    std::uint64_t generation;
};

/// Made and used only while its context is current. Its calls may leave errors in the driver.
class SrgbFramebuffer {
public:
    /// That of the current context, for the table's plain functions.
    static inline thread_local SrgbFramebuffer* of_this_thread = nullptr;

    explicit SrgbFramebuffer(const Driver& driver) : real(driver) {}

    /// The driver's functions, but that framebuffer 0 is the host's own while there is one.
    [[nodiscard]] Driver table() const;

    /// The context has become current on such a surface, or on any other.
    void follow(const std::optional<SrgbSurface>& surface);
    /// Before it stops being current.
    void copy_out() const;
    /// Another context may draw into the pbuffer next.
    void forget_pixels() { generation_ = 0; }

    /// Zero unless it is in use.
    [[nodiscard]] GLuint name() const { return framebuffer_; }

    const Driver real;

private:
    void create(Extent extent);
    void destroy();
    void copy(GLuint from, GLuint to) const;

    GLuint framebuffer_ = 0;
    std::array<GLuint, 2> renderbuffers_{};
    Extent extent_;
    std::uint64_t generation_ = 0;
};

}  // namespace goldpipe::host
