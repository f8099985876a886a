#include "tests/limits/guest_fixture.h"

namespace goldpipe::test {

void GuestTest::become_guest(Words host_options, const Words& run_options) {
    host_options.insert(host_options.end(), {"--max-gpu-memory", "64"});
    serve(host_options, "unix:" + (runtime_folder / "host").string());
    neighbour_ = &paint("336699");
    const Process& own =
        add_guest({"bash", "-c", "env --null | tr '\\n\\0' '\\r\\n'; echo; read -r"}, run_options);
    for (std::string line; !(line = own.read_line()).empty();) {
        std::ranges::replace(line, '\r', '\n');
        const std::size_t sign = line.find('=');
        if (!line.starts_with("DISPLAY=") && !line.starts_with("XAUTHORITY="))
            ::setenv(line.substr(0, sign).c_str(), line.substr(sign + 1).c_str(), 1);
    }
}

void GuestTest::TearDown() {
    if (neighbour_ != nullptr && host) {
        EXPECT_TRUE(shows(1, "336699"));
        const Outcome outcome = neighbour_->finish();
        EXPECT_EQ(outcome.code, 0) << outcome.errors;
        EXPECT_EQ(outcome.output, "") << "the other guest has lost its context";
    }
    if (host && HasFailure()) std::cout << host->errors_so_far();
    ServiceTest::TearDown();
}

std::uint64_t GuestTest::charged() const {
    return status().back().at("gpu_bytes");
}

pid_t GuestTest::renderer() const {
    return status().back().at("renderer_pid");
}

std::uint64_t GuestTest::peak_memory() const {
    return memory_field(renderer(), "VmHWM");
}

void GuestTest::expect_within_quota() const {
    EXPECT_EQ(status().back().at("restarts"), 0);
    std::cout << "The renderer's peak is " << peak_memory() / kMebibyte << " MiB\n";
#ifndef GOLDPIPE_SANITIZED  // A sanitizer keeps what has been freed.
    EXPECT_LE(peak_memory(), kQuota + kOverhead);
#endif
}

std::uint64_t memory_field(pid_t process, const std::string& name) {
    const std::string status = read_file(process_file(process, "status"));
    return std::stoull(status.substr(status.find(name + ':') + name.size() + 1)) << 10;
}

}  // namespace goldpipe::test
