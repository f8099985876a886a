// swapper wayland|xcb|xlib|layer: prints "drawn" after a first frame, and waits for a line. It then
// swaps 500 more whatever becomes of them, and prints "done".
#include <goldpipe/composer.h>

#include <csignal>
#include <iostream>

#include "tests/life/windows.h"

namespace goldpipe::test {
namespace {

[[noreturn]] void swap_on(const Easel& easel) {
    const auto draw = [&] {
        clear_to(kGreen);
        static_cast<void>(easel.swap());
    };
    draw();
    std::cout << "drawn" << std::endl;
    std::cin.ignore();
    for (int frame = 0; frame < 500; ++frame) draw();
    std::cout << "done" << std::endl;
    std::_Exit(EXIT_SUCCESS);
}

void run(std::string_view kind) {
    if (kind == "layer") {
        composer::Client client;
        const composer::Layer layer = client.createSurface(32, 32);
        client.apply(composer::Transaction().show(layer));
        swap_on({android_display(), layer.getSurface()});
    }
    const Studio studio((kind == "wayland" ? kWayland : kind == "xcb" ? kXcb : kXlib).connect());
    swap_on(studio.open(32));
}

}  // namespace
}  // namespace goldpipe::test

int main(int argc, char** argv) {
    std::signal(SIGPIPE, SIG_IGN);
    try {
        goldpipe::test::run(argc > 1 ? argv[1] : "");
    } catch (const std::exception& error) {
        std::cout << "swapper: " << error.what() << std::endl;
    }
    return EXIT_FAILURE;
}
