// Files that the user names for results: checked before a run, and left alone until it has one.
#pragma once

#include <string>
#include <string_view>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {

/// Throws, naming the cause, if `path` could not be written. Leaves no trace either way.
void require_writable(const std::string& path);

/// Empties it first.
Descriptor create_file(const std::string& path);
/// False if it failed, with the cause in errno.
[[nodiscard]] bool write_all(int file, std::string_view bytes);

/// Until `from` ends. False if `to` failed first.
bool copy_all(int from, int to);

/// It writes through links, and to pipes and devices, as a shell's ">" does. But a regular file is
/// left as it was until commit(), and for good if that fails or never comes. Its calls throw
/// std::system_error.
class OutputFile {
public:
    explicit OutputFile(std::string path);

    void write(std::string_view bytes) const;
    /// Returns the file itself, open at its end.
    Descriptor commit();
    [[nodiscard]] int descriptor() const { return draft_.get(); }

private:
    bool take_place() const;
    [[nodiscard]] Descriptor copy_into_place() const;

    const std::string path_;
    std::string target_;  ///< Where the links lead. Empty for what is written to directly.
    Descriptor draft_;    ///< It has no name.
};

void write_file(const std::string& path, std::string_view text);

}  // namespace goldpipe::launcher
