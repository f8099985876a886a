#include "launcher/output_file.h"

#include <fcntl.h>

#include <filesystem>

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

void write_file(const std::string& path, std::string_view text) {
    const Descriptor file = open_for_writing(path, O_TRUNC);
    while (!text.empty()) {
        const ssize_t written = ::write(file.get(), text.data(), text.size());
        if (written < 0) throw_unwritable(path);
        text.remove_prefix(written);
    }
}

}  // namespace goldpipe::launcher
