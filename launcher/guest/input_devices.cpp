#include "launcher/guest/input_devices.h"

#include <linux/uinput.h>

#include <cstring>
#include <thread>

#include "transport/pipe/virtio_gpu_layout.h"
#include "transport/pipe/virtio_gpu_pipe.h"

namespace goldpipe::launcher {
namespace {

using virtio::InputReport;

/// The kernel keeps only 32 key events for a reader that is busy, and `ctl type` sends hundreds.
constexpr std::chrono::milliseconds kBetweenKeys{8};
constexpr std::chrono::milliseconds kBeforeAnotherTry{200};

void tell(const Descriptor& device, unsigned long request, auto argument) {
    if (::ioctl(device.get(), request, argument) < 0) throw_errno("cannot make an input device");
}

Descriptor make_device(std::string_view name, void (*describe)(const Descriptor&)) {
    Descriptor device(::open("/dev/uinput", O_WRONLY | O_CLOEXEC));
    if (!device) throw_errno("cannot open /dev/uinput");
    tell(device, UI_SET_EVBIT, EV_KEY);
    describe(device);
    uinput_setup setup{.id = {.bustype = BUS_VIRTUAL}};
    name.copy(setup.name, sizeof(setup.name) - 1);
    tell(device, UI_DEV_SETUP, &setup);
    tell(device, UI_DEV_CREATE, 0);
    return device;
}

void describe_keyboard(const Descriptor& device) {
    tell(device, UI_SET_EVBIT, EV_REP);
    for (int key = KEY_ESC; key < BTN_MISC; ++key) tell(device, UI_SET_KEYBIT, key);
}

void describe_pointer(const Descriptor& device) {
    for (int button = BTN_LEFT; button <= BTN_TASK; ++button) tell(device, UI_SET_KEYBIT, button);
    tell(device, UI_SET_EVBIT, EV_REL);
    for (const int wheel : {REL_WHEEL, REL_HWHEEL}) tell(device, UI_SET_RELBIT, wheel);
    tell(device, UI_SET_EVBIT, EV_ABS);
    for (const std::uint16_t axis : {ABS_X, ABS_Y}) {
        const uinput_abs_setup range{axis, {.maximum = InputReport::kLastPosition}};
        tell(device, UI_ABS_SETUP, &range);
    }
}

std::filesystem::path folder_of(const Descriptor& device) {
    std::array<char, 32> name{};
    tell(device, UI_GET_SYSNAME(name.size()), name.data());
    return std::filesystem::path("/sys/devices/virtual/input") / name.data();
}

void emit(const Descriptor& device, const InputReport& report) {
    std::array<input_event, 3> events{};  // Zeros are a SYN_REPORT.
    const std::size_t count = report.type == EV_KEY ? 1 : 2;
    for (std::size_t i = 0; i < count; ++i)
        events[i] = {{}, report.type, report.codes[i], report.values[i]};
    if (::write(device.get(), events.data(), (count + 1) * sizeof(input_event)) < 0)
        throw_errno("cannot pass on the host's input");
}

InputReport receive(Pipe& pipe) {
    InputReport report;
    std::memcpy(&report, pipe.readable(sizeof(report)).data(), sizeof(report));
    pipe.consume(sizeof(report));
    return report;
}

}  // namespace

InputDevices::InputDevices()
    : keyboard_(make_device("goldpipe keyboard", describe_keyboard)),
      pointer_(make_device("goldpipe pointer", describe_pointer)) {}

std::array<std::filesystem::path, 2> InputDevices::folders() const {
    return {folder_of(keyboard_), folder_of(pointer_)};
}

void InputDevices::feed_from(const std::string& render_node) const {
    while (true) {
        try {
            const Descriptor node = virtio::open_render_node(render_node);
            const std::unique_ptr<Pipe> pipe = virtio::open_input_pipe(node);
            while (true) {
                const InputReport report = receive(*pipe);
                const bool is_key = report.type == EV_KEY && report.codes[0] < BTN_MISC;
                emit(is_key ? keyboard_ : pointer_, report);
                if (is_key) std::this_thread::sleep_for(kBetweenKeys);
            }
        } catch (const PipeClosed&) {
            std::this_thread::sleep_for(kBeforeAnotherTry);
        }
    }
}

}  // namespace goldpipe::launcher
