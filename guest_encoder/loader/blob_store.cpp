#include "guest_encoder/loader/blob_store.h"

#include <fcntl.h>
#include <sys/stat.h>

#include <map>

#include "transport/guest/per_process.h"
#include "transport/system/descriptor.h"
#include "transport/system/random.h"

namespace goldpipe::guest::loader {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kFormat = "goldpipe shader cache 1";

std::string seal(const Digest& name, std::string_view value) {
    const Digest digest = digest_of(name, wire::Bytes(value));
    return {reinterpret_cast<const char*>(digest.data()), sizeof(digest)};
}

}  // namespace

Digest BlobStore::name_of(std::string_view key) const {
    return digest_of(wire::Bytes(kFormat), wire::Bytes(driver_), wire::Bytes(key));
}

std::string BlobStore::get(std::string_view key) const noexcept try {
    const Digest name = name_of(key);
    const fs::path path = folder_ / to_hex(name);
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
    struct stat status {};
    if (!file || ::fstat(file.get(), &status) != 0) return {};

    std::string bytes(std::min<std::uint64_t>(status.st_size, limit_), '\0');
    if (status.st_uid == ::geteuid() && bytes.size() > sizeof(Digest) &&
        ::read(file.get(), bytes.data(), bytes.size()) == std::ssize(bytes)) {
        std::string value = bytes.substr(sizeof(Digest));
        if (bytes.starts_with(seal(name, value))) {
            ::futimens(file.get(), nullptr);
            return value;
        }
    }
    ::unlink(path.c_str());
    return {};
} catch (const std::bad_alloc&) {
    return {};
}

void BlobStore::put(std::string_view key, std::string_view value) const noexcept try {
    if (value.empty() || value.size() > limit_ / 2) return;
    per_process<Worker>().post(
        [this, name = name_of(key), copy = std::string(value)] { write(name, copy); });
} catch (const std::exception&) {
    // It is only a cache.
}

void BlobStore::write(const Digest& name, const std::string& value) const {
    const std::string bytes = seal(name, value) + value;
    if (!used_ || *used_ + bytes.size() > limit_) evict();
    const fs::path draft = folder_ / random_token();
    const Descriptor file(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
    if (::write(file.get(), bytes.data(), bytes.size()) != std::ssize(bytes) ||
        ::rename(draft.c_str(), (folder_ / to_hex(name)).c_str()) != 0) {
        ::unlink(draft.c_str());
    }
    *used_ += bytes.size();
    if (*used_ > limit_) evict();
}

/// Down to three quarters of the limit, so that the folder need not be listed for every entry.
void BlobStore::evict() const {
    fs::create_directories(folder_);
    std::multimap<fs::file_time_type, std::pair<fs::path, std::uint64_t>> by_age;
    used_ = 0;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
        std::error_code gone;
        const std::uint64_t size = entry.file_size(gone);
        if (gone || entry.path().filename().native().size() != 2 * sizeof(Digest)) continue;
        by_age.insert({entry.last_write_time(gone), {entry.path(), size}});
        *used_ += size;
    }
    for (auto oldest = by_age.begin(); *used_ > limit_ / 4 * 3; ++oldest) {
        ::unlink(oldest->second.first.c_str());
        *used_ -= oldest->second.second;
    }
}

}  // namespace goldpipe::guest::loader
