// capture_to_seeds CAPTURE FOLDER: adds a capture to the seeds of the targets that read messages.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <utility>

#include "launcher/capture/file_reader.h"
#include "transport/api/opcodes.h"
#include "transport/wire/capture_records.h"
#include "transport/wire/format.h"

namespace {

using namespace goldpipe;

constexpr std::size_t kLargestSeed = 16 << 10;
constexpr std::size_t kShortSeed = 1024;

void save(const std::filesystem::path& path, const std::string& seed) {
    create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << seed;
}

/// Once for each of the null driver's devices, among which an input's size chooses.
void save_thrice(const std::string& path, const std::string& seed) {
    for (std::size_t words = 0; words < 3; ++words)
        save(path + std::string(words, '+'), seed + std::string(4 * words, '\xff'));
}

/// Short inputs are quick. Each of these has the start, up to where a context is current, and then
/// one stretch of what follows.
void save_stretches(const std::filesystem::path& stem, std::string_view messages) {
    std::string start;
    std::string seed;
    bool has_context = false;
    for (int count = 0; !messages.empty();) {
        wire::Header header{};
        messages.copy(reinterpret_cast<char*>(&header), sizeof(header));
        const std::string_view message = messages.substr(0, sizeof(header) + header.size);
        messages.remove_prefix(message.size());
        if (!has_context) {
            seed = start += message;
            has_context = Op{header.tag} == Op::kTryMakeCurrent;
            continue;
        }
        if (start.size() + message.size() > kShortSeed) continue;
        if (seed.size() + message.size() > kShortSeed)
            save_thrice(stem.string() + '-' + std::to_string(++count), std::exchange(seed, start));
        seed += message;
    }
    save_thrice(stem.string() + "-0", seed);
}

void convert(const std::filesystem::path& capture, const std::filesystem::path& folder) {
    launcher::CaptureReader reader(capture);
    std::string whole;
    std::map<std::string, std::string> streams;
    std::string stream;
    while (const auto header = reader.next()) {
        std::string message(reinterpret_cast<const char*>(&*header), sizeof(*header));
        const std::string body(reader.take_start(kLargestSeed));
        message += body;
        if (wire::Record{header->tag} == wire::Record::kStream) stream = body;
        if (whole.size() + message.size() <= kLargestSeed) whole += message;
        if (wire::Record{header->tag} < wire::Record::kStream &&
            streams[stream].size() + message.size() <= kLargestSeed)
            streams[stream] += message;
    }
    const auto longest = std::ranges::max_element(
        streams, {}, [](const auto& entry) { return entry.second.size(); });
    if (longest != streams.end()) {
        save_thrice(folder / "gles" / capture.stem(), longest->second);
        save_stretches(folder / "gles" / capture.stem(), longest->second);
    }
    save_stretches(folder / "egl" / capture.stem(), whole);
    save_thrice(folder / "egl" / capture.stem(), whole);
    save(folder / "capture" / capture.stem(), whole);
    if (file_size(capture) <= kLargestSeed)
        copy(capture, folder / "capture", std::filesystem::copy_options::overwrite_existing);
}

}  // namespace

int main(int argc, char** argv) {
    try {
        if (argc != 3) throw std::invalid_argument("usage: capture_to_seeds CAPTURE FOLDER");
        convert(argv[1], argv[2]);
        return EXIT_SUCCESS;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return EXIT_FAILURE;
    }
}
