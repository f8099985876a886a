// capture_to_seeds CAPTURE FOLDER: adds a capture to the seeds of the targets that read messages.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>

#include "launcher/capture/file_reader.h"
#include "transport/wire/capture_records.h"

namespace {

using namespace goldpipe;

constexpr std::size_t kLargestSeed = 16 << 10;

void save(const std::filesystem::path& path, const std::string& seed) {
    create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << seed;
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
    if (longest != streams.end()) save(folder / "gles" / capture.stem(), longest->second);
    save(folder / "egl" / capture.stem(), whole);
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
