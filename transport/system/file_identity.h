// Tells whether a descriptor's number still stands for the same file, where somebody else may have
// closed it and opened another.
#pragma once

#include <sys/stat.h>

namespace goldpipe {

struct FileIdentity {
    /// All zeros for a number that is not open.
    static FileIdentity of(int fd) {
        struct stat status {};
        return ::fstat(fd, &status) == 0 ? FileIdentity{status.st_dev, status.st_ino}
                                         : FileIdentity{};
    }

    bool operator==(const FileIdentity&) const = default;

    dev_t device = 0;
    ino_t inode = 0;
};

}  // namespace goldpipe
