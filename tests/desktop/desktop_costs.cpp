// What the benchmark of the desktop runs as a guest. It shows eight windows, and then prints:
//
// desktop_costs blink|move FRAMES: the seconds of CPU that the renderer and the composer spend on a
//     frame in which a cursor blinks in one window, or in which all of them move.
// desktop_costs idle SECONDS: the same for all of that time, in which nothing changes.
// desktop_costs key PRESSES: for each press of a key in the host's window, on the X server that
//     DISPLAY names, the seconds until that window shows the answer.

#include <iostream>
#include <random>

#include "tests/android/wayland_client.h"
#include "transport/system/random.h"

// After GoogleTest, whose names Xlib's macros would replace.
#include <X11/Xlib.h>

namespace goldpipe::test {
namespace {

using Clock = std::chrono::steady_clock;

constexpr Extent kWindow{720, 640};

/// Of all the launcher's other children, and theirs.
double cpu_seconds(pid_t parent = ::getppid()) {
    double total = 0;
    std::istringstream children(
        read_file(process_file(parent, "task") / std::to_string(parent) / "children"));
    for (pid_t child = 0; children >> child;) {
        clockid_t clock{};
        timespec used{};
        if (child != ::getpid() && ::clock_getcpuclockid(child, &clock) == 0 &&
            ::clock_gettime(clock, &used) == 0)
            total += used.tv_sec + used.tv_nsec / 1e9 + cpu_seconds(child);
    }
    return total;
}

/// Overlapping, they cover a display of 1920 by 1080.
class EightWindows : public WaylandClient {
public:
    EightWindows() {
        for (goldpipe_layer*& layer : layers_) {
            const std::string token = random_token();
            layer = own(goldpipe_composer_create_layer(extension, token.c_str()));
            top_ = make_surface();
            goldpipe_composer_fill_layer(extension, top_, token.c_str());
            wl_region* const all = own(wl_compositor_create_region(compositor));
            wl_region_add(all, 0, 0, kWindow.width, kWindow.height);
            wl_surface_set_opaque_region(top_, all);
            draw(top_, kWindow, kWhite);
        }
        move(0);
        finish();
    }

    void move(int frame) {
        goldpipe_transaction* const changes = goldpipe_composer_create_transaction(extension);
        for (int i = 0; goldpipe_layer* const layer : layers_) {
            goldpipe_transaction_set_visible(changes, layer, 1);
            goldpipe_transaction_set_position(changes, layer, i % 4 * 400 + frame % 2, i / 4 * 440);
            ++i;
        }
        wl_callback_destroy(goldpipe_transaction_apply(changes));
    }

    void blink(int frame) {
        wl_surface_attach(top_, cursors_[frame % 2], 0, 0);
        wl_surface_damage_buffer(top_, 100, 100, 10, 20);
        wl_surface_commit(top_);
    }

private:
    std::array<goldpipe_layer*, 8> layers_{};
    wl_surface* top_ = nullptr;
    const std::array<wl_buffer*, 2> cursors_{make_buffer(kWindow, kBlack),
                                             make_buffer(kWindow, kWhite)};
};

double frame_cost(void (EightWindows::*change)(int), int frames) {
    constexpr int kWarmUp = 10;
    EightWindows windows;
    double start = 0;
    for (int frame = 0; frame < kWarmUp + frames; ++frame) {
        if (frame == kWarmUp) start = cpu_seconds();
        (windows.*change)(frame + 1);
        windows.finish();
    }
    return (cpu_seconds() - start) / frames;
}

double idle_cost(int seconds) {
    const EightWindows windows;
    std::this_thread::sleep_for(std::chrono::seconds(3));  // The window's title settles.
    const double start = cpu_seconds();
    std::this_thread::sleep_for(std::chrono::seconds(seconds));
    return cpu_seconds() - start;
}

void print_key_delays(int presses) {
    Display* const x = XOpenDisplay(nullptr);
    XSelectInput(x, XDefaultRootWindow(x), SubstructureNotifyMask);
    XSync(x, False);
    WaylandClient client;
    client.watch(wl_seat_get_keyboard(client.seat));
    const std::array answers{client.make_buffer({400, 300}, kRed),
                             client.make_buffer({400, 300}, kBlue)};
    wl_surface* const surface = client.open_window({400, 300}, kBlue).surface;
    client.expect_event("wl_keyboard.enter");
    XEvent mapped{};
    while (mapped.type != MapNotify) XNextEvent(x, &mapped);
    const Window window = mapped.xmap.window;
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    XWindowAttributes facts{};
    XGetWindowAttributes(x, window, &facts);

    std::minstd_rand random;
    for (int press = 0; press < presses; ++press) {
        // At any moment between two refreshes.
        std::this_thread::sleep_for(std::chrono::microseconds(50'000 + random() % 16'667));
        const Clock::time_point start = Clock::now();
        for (const int kind : {KeyPress, KeyRelease}) {
            XEvent key{
                .xkey = {.type = kind, .window = window, .keycode = XKeysymToKeycode(x, 'g')}};
            XSendEvent(x, window, False, KeyPressMask, &key);
        }
        XFlush(x);
        client.expect_event("wl_keyboard.key ");
        wl_surface_attach(surface, answers[press % 2], 0, 0);
        wl_surface_damage(surface, 0, 0, INT32_MAX, INT32_MAX);
        wl_surface_commit(surface);
        wl_display_flush(client.display);
        for (bool is_red = press % 2 != 0; is_red != (press % 2 == 0);) {
            std::this_thread::sleep_for(std::chrono::microseconds(250));
            XImage* const image =
                XGetImage(x, window, facts.width / 2, facts.height / 2, 1, 1, AllPlanes, ZPixmap);
            is_red = (image->f.get_pixel(image, 0, 0) & 0xffffff) == 0xff0000;
            image->f.destroy_image(image);
        }
        std::cout << std::chrono::duration<double>(Clock::now() - start).count() << '\n';
        client.expect_event("wl_keyboard.key ");
    }
}

}  // namespace
}  // namespace goldpipe::test

int main(int argc, char** argv) try {
    using namespace goldpipe::test;
    const std::string_view task = argc == 3 ? argv[1] : "";
    const int number = argc == 3 ? std::atoi(argv[2]) : 0;
    if (task == "blink" || task == "move") {
        std::cout << frame_cost(task == "blink" ? &EightWindows::blink : &EightWindows::move,
                                number)
                  << '\n';
    } else if (task == "idle") {
        std::cout << idle_cost(number) << '\n';
    } else if (task == "key") {
        print_key_delays(number);
    } else {
        throw std::invalid_argument("usage: desktop_costs blink|move|idle|key NUMBER");
    }
} catch (const std::exception& failure) {
    std::cerr << failure.what() << '\n';
    return 2;
}
