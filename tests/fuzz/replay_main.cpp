// fuzz_TARGET FOLDER...: runs the target on each file in the folders.
#include <filesystem>
#include <fstream>
#include <iostream>

#include "tests/fuzz/target.h"

int main(int argc, char** argv) {
    int count = 0;
    for (const char* const folder : std::span(argv, argc).subspan(1)) {
        for (const auto& entry : std::filesystem::directory_iterator(folder)) {
            std::cout << entry.path().filename().string() << std::endl;
            std::ifstream file(entry.path(), std::ios::binary);
            const std::vector<std::uint8_t> input(std::istreambuf_iterator<char>(file), {});
            LLVMFuzzerTestOneInput(input.data(), input.size());
            ++count;
        }
    }
    return count != 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
