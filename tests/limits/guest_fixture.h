// The test itself as a guest of a host of its own, so that it can see what its calls cost there.
#pragma once

#include "tests/service/service_fixture.h"
#include "tests/support/canvas.h"

namespace goldpipe::test {

inline constexpr std::size_t kMebibyte = 1 << 20;
inline constexpr std::size_t kQuota = 64 * kMebibyte;
/// As docs/security.md states it for that quota.
inline constexpr std::size_t kOverhead = 320 * kMebibyte;

class GuestTest : public ServiceTest {
protected:
    void TearDown() override;

    /// Starts a host with that quota, and with a guest that checks what it draws. Then this process
    /// joins as the second.
    void become_guest(Words host_options = {}, const Words& run_options = {});

    /// As `ctl status` has it.
    [[nodiscard]] std::uint64_t charged() const;
    [[nodiscard]] pid_t renderer() const;
    /// The most that the renderer has ever had resident, in bytes.
    [[nodiscard]] std::uint64_t peak_memory() const;
    void expect_within_quota() const;

private:
    Process* neighbour_ = nullptr;
};

/// A field of /proc/PID/status, in bytes.
std::uint64_t memory_field(pid_t process, const std::string& name);

}  // namespace goldpipe::test
