// Preloaded into a program that uses SDL, it writes the time of each swap, in seconds, to the file
// in FRAME_CLOCK_FILE.
#include <dlfcn.h>

#include <chrono>
#include <cstdlib>
#include <fstream>

// NOLINTNEXTLINE(readability-identifier-naming): the name is SDL's.
extern "C" [[gnu::visibility("default")]] void SDL_GL_SwapWindow(void* window) {
    static const auto swap = reinterpret_cast<void (*)(void*)>(::dlsym(RTLD_NEXT, __func__));
    static const char* const path = std::getenv("FRAME_CLOCK_FILE");
    static std::ofstream times(path != nullptr ? path : "");
    static const auto start = std::chrono::steady_clock::now();
    swap(window);
    times << std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count()
          << std::endl;
}
