// The loopback tests run as a guest, under `goldpipe run`. With --host-driver they run on the
// driver alone, which shows what that fails by itself.
#include <gtest/gtest.h>

#include <filesystem>

#include "tests/support/canvas.h"

int main(int argc, char** argv) {
    testing::InitGoogleTest(&argc, argv);
    // As in the renderer, or radeonsi corrupts this process's heap.
    ::setenv("radeonsi_tc_max_cpu_storage_size", "0", 0);
    ::setenv("MESA_DEBUG", "silent", 0);

    if (argc > 1 && argv[1] == std::string_view("--host-driver")) return RUN_ALL_TESTS();

    // The launcher makes goldpipe the only vendor. The host's own go after it, for comparison.
    constexpr const char* kVariable = "__EGL_VENDOR_LIBRARY_FILENAMES";
    std::string vendors = std::getenv(kVariable) != nullptr ? std::getenv(kVariable) : "";
    for (const auto& entry : std::filesystem::directory_iterator("/usr/share/glvnd/egl_vendor.d")) {
        vendors += ':' + entry.path().string();
    }
    ::setenv(kVariable, vendors.c_str(), 1);

    if (eglQueryString(goldpipe::test::default_display(), EGL_VENDOR) != std::string("goldpipe")) {
        std::cerr << "run this with `goldpipe run --`\n";
        return EXIT_FAILURE;
    }
    return RUN_ALL_TESTS();
}
