// Makes the files that a VM boots. It is a program of its own so that only it loads libarchive.
//
//   goldpipe-vm-image kernel OUT VMLINUZ
//   goldpipe-vm-image initramfs OUT MODULES INIT AGENT
#include <archive.h>
#include <archive_entry.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include "launcher/files/output_file.h"
#include "launcher/files/progress.h"
#include "launcher/process/exit_status.h"
#include "launcher/vm_protocol/initramfs_layout.h"

namespace goldpipe::launcher::vm {
namespace {

namespace fs = std::filesystem;

using Archive = std::unique_ptr<archive, int (*)(archive*)>;

/// Those that they depend on come too. One that is missing is taken to be built in.
constexpr std::array kWantedModules{"virtio_pci", "virtio_console", "9pnet_virtio", "9p",
                                    "virtio_gpu", "evdev",          "uinput"};

std::string read_whole(const fs::path& path) {
    std::ostringstream bytes;
    if (!(bytes << std::ifstream(path, std::ios::binary).rdbuf()))
        throw_errno("cannot read " + path.string());
    return std::move(bytes).str();
}

/// By whichever method, if any. It stops where the compressed data does.
std::string unpacked(std::string_view packed, Progress* progress = nullptr) {
    const Archive source(archive_read_new(), archive_read_free);
    archive_read_support_filter_all(source.get());
    archive_read_support_format_raw(source.get());
    archive_entry* entry = nullptr;
    if (archive_read_open_memory(source.get(), packed.data(), packed.size()) != ARCHIVE_OK ||
        archive_read_next_header(source.get(), &entry) != ARCHIVE_OK)
        return {};

    std::string bytes;
    std::array<char, 64 << 10> part{};
    for (la_ssize_t size = 0;
         (size = archive_read_data(source.get(), part.data(), part.size())) != 0;) {
        if (size < 0) return {};
        bytes.append(part.data(), size);
        if (progress != nullptr)
            progress->show(static_cast<double>(archive_filter_bytes(source.get(), -1)) /
                           static_cast<double>(packed.size()));
    }
    return bytes;
}

/// An emulated CPU takes seconds to unpack a kernel, so QEMU is given the ELF file inside it. The
/// offsets are those of Linux's Documentation/x86/boot.rst.
void make_kernel(const std::string& out, const fs::path& vmlinuz) {
    const std::string image = read_whole(vmlinuz);
    if (image.size() < 0x250 || image.compare(0x202, 4, "HdrS") != 0)
        throw std::runtime_error(vmlinuz.string() + " is not an x86 Linux kernel");
    const auto word = [&](std::size_t offset) {
        std::uint32_t value = 0;
        image.copy(reinterpret_cast<char*>(&value), sizeof(value), offset);
        return std::size_t{value};
    };
    const std::size_t start =
        std::min(image.size(), ((word(0x1f1) & 0xff) + 1) * 512 + word(0x248));

    Progress progress("Unpacking the kernel");
    // The payload's last word is its unpacked size.
    const std::string elf =
        unpacked(std::string_view(image).substr(start, word(0x24c) - 4), &progress);
    write_file(out, elf.starts_with("\177ELF") ? elf : image);
}

class Initramfs {
public:
    Initramfs(const std::string& out, const fs::path& modules) {
        for (const fs::directory_entry& entry :
             fs::recursive_directory_iterator(modules / "kernel")) {
            const std::string file = entry.path().filename();
            if (file.find(".ko") != std::string::npos) files_[module_name(file)] = entry;
        }
        check(archive_write_set_format_cpio_newc(cpio_.get()));
        check(archive_write_open_filename(cpio_.get(), out.c_str()));
    }

    void add(const std::string& path, std::string_view bytes) {
        const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                             archive_entry_free);
        archive_entry_set_pathname(entry.get(), path.c_str());
        archive_entry_set_mode(entry.get(), AE_IFREG | 0755);
        archive_entry_set_nlink(entry.get(), 1);
        archive_entry_set_size(entry.get(), static_cast<la_int64_t>(bytes.size()));
        check(archive_write_header(cpio_.get(), entry.get()));
        check(archive_write_data(cpio_.get(), bytes.data(), bytes.size()));
    }

    /// After those that it depends on.
    void add_module(const std::string& name) {
        if (!files_.contains(name) || !seen_.insert(name).second) return;
        const std::string module = unpacked(read_whole(files_[name]));
        constexpr std::string_view kKey("\0depends=", 9);
        if (const std::size_t at = module.find(kKey); at != std::string::npos) {
            std::istringstream list(module.c_str() + at + kKey.size());
            for (std::string each; std::getline(list, each, ',');) add_module(module_name(each));
        }
        add(name, module);
        order_ += name + '\n';
    }

    void finish() {
        add(kModuleList, order_);
        check(archive_write_close(cpio_.get()));
    }

private:
    static std::string module_name(std::string file) {
        std::ranges::replace(file, '-', '_');
        return file.substr(0, file.find('.'));
    }

    void check(la_ssize_t result) const {
        if (result < 0)
            throw std::system_error(archive_errno(cpio_.get()), std::generic_category(),
                                    "cannot write the initramfs");
    }

    const Archive cpio_{archive_write_new(), archive_write_free};
    std::map<std::string, fs::path> files_;
    std::set<std::string> seen_;
    std::string order_;
};

ExitStatus run(const std::vector<std::string>& words) {
    if (words.size() == 3 && words[0] == "kernel") {
        make_kernel(words[1], words[2]);
    } else if (words.size() == 5 && words[0] == "initramfs") {
        Progress progress("Assembling the initramfs");
        Initramfs initramfs(words[1], words[2]);
        initramfs.add("init", read_whole(words[3]));
        initramfs.add(kAgentFile, read_whole(words[4]));
        for (double done = 0; const char* const name : kWantedModules) {
            progress.show(done++ / kWantedModules.size());
            initramfs.add_module(name);
        }
        initramfs.finish();
    } else {
        throw std::runtime_error("this is not run by hand: use `goldpipe run --vm`");
    }
    return ExitStatus::from_code(0);
}

}  // namespace
}  // namespace goldpipe::launcher::vm

int main(int argc, char** argv) {
    using namespace goldpipe::launcher;
    report_failure_of([&] { return vm::run({argv + 1, argv + argc}); }).end_this_process();
}
