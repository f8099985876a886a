// The shader cache on disk: a file for each entry, which any number of processes may share.
//
// A file is a Digest of the format, the driver, the key and the value, and then the value. So one
// that is damaged, cut short or somebody else's does not match, and is removed.
#pragma once

#include <filesystem>
#include <optional>

#include "transport/guest/worker.h"
#include "transport/wire/digest.h"

namespace goldpipe::guest::loader {

class BlobStore {
public:
    /// Past `limit` bytes, the entries that were used longest ago go.
    BlobStore(std::filesystem::path folder, std::string driver, std::uint64_t limit)
        : folder_(std::move(folder)), driver_(std::move(driver)), limit_(limit) {}

    /// Empty if there is none.
    [[nodiscard]] std::string get(std::string_view key) const noexcept;
    /// The process's Worker does the writing.
    void put(std::string_view key, std::string_view value) const noexcept;

private:
    [[nodiscard]] Digest name_of(std::string_view key) const;
    void write(const Digest& name, const std::string& value) const;
    void evict() const;

    const std::filesystem::path folder_;
    const std::string driver_;
    const std::uint64_t limit_;
    mutable std::optional<std::uint64_t> used_;  ///< The worker's reckoning.
};

}  // namespace goldpipe::guest::loader
