#include "launcher/files/output_file.h"

#include <fcntl.h>
#include <poll.h>

#include <filesystem>
#include <vector>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void throw_unwritable(const std::string& path) {
    throw_errno("cannot write '" + path + "'");
}

Descriptor open_for_writing(const std::string& path, int flags = 0) {
    Descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY | flags, 0666));
    if (!file) throw_unwritable(path);
    return file;
}

}  // namespace

void require_writable(const std::string& path) {
    std::error_code left_for_open_to_report;
    const fs::file_status before = fs::status(path, left_for_open_to_report);
    if (fs::is_fifo(before)) {
        // Opening and closing it would tell its reader that everything has been written.
        if (::access(path.c_str(), W_OK) != 0) throw_unwritable(path);
        return;
    }
    open_for_writing(path);
    if (before.type() == fs::file_type::not_found) fs::remove(fs::canonical(path));
}

Descriptor create_file(const std::string& path) {
    return open_for_writing(path, O_TRUNC);
}

bool write_all(int file, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(file, bytes.data(), bytes.size());
        if (written >= 0) {
            bytes.remove_prefix(written);
        } else if (pollfd room{file, POLLOUT}; errno == EAGAIN) {
            ::poll(&room, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

bool copy_all(int from, int to) {
    std::vector<char> part(64 << 10);
    while (true) {
        pollfd ready{from, POLLIN};
        ::poll(&ready, 1, -1);
        const ssize_t size = ::read(from, part.data(), part.size());
        if (size < 0 && errno == EAGAIN) continue;
        if (size <= 0) return true;
        if (!write_all(to, {part.data(), static_cast<std::size_t>(size)})) return false;
    }
}

void write_file(const std::string& path, std::string_view text) {
    if (!write_all(create_file(path).get(), text)) throw_unwritable(path);
}

}  // namespace goldpipe::launcher
