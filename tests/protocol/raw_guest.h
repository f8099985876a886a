// A guest that writes the wire by hand, and so can say what the driver never would.
#pragma once

#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "transport/client/channel.h"

namespace goldpipe::test {

inline constexpr wire::Handle kContext{1};
inline constexpr wire::Handle kSurface{2};

/// `goldpipe run` around a program that only waits, so that the test can be the guest.
class RendererTest : public testing::TestWithParam<const char*> {
protected:
    explicit RendererTest(const Words& options = {});

    /// Each stream is a process of its own, unless `hello` gives it a key.
    std::unique_ptr<client::Channel> connect(wire::Hello hello = {}, bool wants_ring = true);
    /// With a context current, on a 4 by 4 surface.
    std::unique_ptr<client::Channel> connect_with_context(int version = 3,
                                                          Op create = Op::kCreateContext);
    Descriptor connect_socket() const;

    /// Checks that the host has ended `stream` and still serves others, and then what it logged.
    void expect_cut_off(client::Channel& stream, const std::string& reason);
    void expect_serving_with_log(const std::string& reason);

    Process launcher;
    Address address;
    std::string token;
    EGLint config = 0;  ///< Known once there is a context.

private:
    std::uint8_t processes_ = 0;
};

/// Links and uses a program that draws attribute 0 in green.
void use_green_program(client::Channel& stream);
std::uint32_t first_pixel(client::Channel& stream);
GLenum gl_error(client::Channel& stream);

}  // namespace goldpipe::test
