// What the launcher and its agent in a VM say to each other. Both are of one release.
//
// They share a virtio-serial port, on which the agent opens each Channel in turn. On the control
// channel the launcher sends a Job and then Signals, and the agent sends two words: zero when the
// program starts, and its wait status when it has ended.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher::vm {

inline constexpr const char* kAgentPortName = "org.goldpipe.agent";

enum Channel : std::size_t { kControl, kInput, kOutput, kErrors, kChannelCount };

/// A folder of the host's, at the same place in the guest.
struct Share {
    /// The 9p tag of the share at `index`. /usr is apart, since the agent cannot start without it.
    static std::string tag(std::size_t index) { return "share" + std::to_string(index); }

    std::string path;
    bool is_writable = false;
};

struct Link {
    std::string path;
    std::string target;
};

/// A copy of one of the host's.
struct File {
    std::string path;
    std::string bytes;
};

struct Job {
    void send(const Descriptor& socket) const;
    static Job receive(const Descriptor& socket);

    std::vector<std::string> command;
    std::vector<std::string> environment;  ///< Each is NAME=VALUE.
    std::string directory;
    std::vector<Share> shares;  ///< A folder comes before those inside it.
    std::vector<Link> links;
    std::vector<File> files;
    std::string machine_id;  ///< Drawn by the host, as a new kernel has to wait for randomness.
    std::uint32_t user = 0;
    std::uint32_t group = 0;
    bool has_gpu = false;
    bool shows_output_on_terminal = false;
};

struct Signal {
    std::int32_t number;
    std::int32_t is_from_terminal;
};

}  // namespace goldpipe::launcher::vm
