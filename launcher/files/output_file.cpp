#include "launcher/files/output_file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>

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

/// The last of them may lead nowhere yet. Empty for a name of a descriptor, such as /dev/stdout.
fs::path follow_links(const fs::path& start) {
    constexpr int kMostLinks = 40;
    std::error_code failure;
    fs::path path = fs::absolute(start, failure);
    for (int count = 0; count < kMostLinks && !failure; ++count) {
        path = fs::canonical(path.parent_path(), failure) / path.filename();
        if (failure || path.string().starts_with("/proc/")) break;
        const fs::path next = fs::read_symlink(path, failure);
        if (failure) return path;
        path = path.parent_path() / next;
    }
    return {};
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

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
    struct stat old {};
    const bool exists = ::stat(path_.c_str(), &old) == 0;
    const fs::path target = follow_links(path_);
    if (target.empty() || (exists && !S_ISREG(old.st_mode))) {
        draft_ = create_file(path_);
        return;
    }
    require_writable(path_);
    target_ = target;
    // Another file in its place would lose it its other names, or its owner.
    if (!exists || (old.st_nlink == 1 && old.st_uid == ::geteuid()))
        draft_ =
            Descriptor(::open(target.parent_path().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666));
    if (!draft_) draft_ = Descriptor(::memfd_create("goldpipe-draft", MFD_CLOEXEC));
    if (!draft_) throw_unwritable(path_);
    if (!exists) return;
    ::fchmod(draft_.get(), old.st_mode & 0777);
    [[maybe_unused]] const int if_allowed = ::fchown(draft_.get(), -1, old.st_gid);
}

void OutputFile::write(std::string_view bytes) const {
    // Past `ulimit -f` the kernel would end the process, with nothing said and nothing tidied.
    rlimit largest{};
    ::getrlimit(RLIMIT_FSIZE, &largest);
    errno = EFBIG;
    const bool fits =
        target_.empty() || ::lseek(draft_.get(), 0, SEEK_CUR) + bytes.size() <= largest.rlim_cur;
    if (!fits || !write_all(draft_.get(), bytes)) throw_unwritable(path_);
}

Descriptor OutputFile::commit() {
    return target_.empty() || take_place() ? std::move(draft_) : copy_into_place();
}

/// It fails for a draft that is in memory, and for a file that is mounted there.
bool OutputFile::take_place() const {
    const std::string draft = "/proc/self/fd/" + std::to_string(draft_.get());
    const std::string name =
        fs::path(target_).replace_filename(".goldpipe-" + std::to_string(::getpid()));
    if (::linkat(AT_FDCWD, draft.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0)
        return false;
    if (::rename(name.c_str(), target_.c_str()) == 0) return true;
    ::unlink(name.c_str());
    return false;
}

Descriptor OutputFile::copy_into_place() const {
    const off_t size = ::lseek(draft_.get(), 0, SEEK_CUR);
    Descriptor file = open_for_writing(path_);
    // With the room taken first, the copy does not stop half way on a full disk.
    if (size > 0 && ::fallocate(file.get(), FALLOC_FL_KEEP_SIZE, 0, size) != 0 &&
        errno != EOPNOTSUPP)
        throw_unwritable(path_);
    ::lseek(draft_.get(), 0, SEEK_SET);
    if (!copy_all(draft_.get(), file.get()) || ::ftruncate(file.get(), size) != 0)
        throw_unwritable(path_);
    return file;
}

void write_file(const std::string& path, std::string_view text) {
    OutputFile file(path);
    file.write(text);
    file.commit();
}

}  // namespace goldpipe::launcher
