// One Wayland client's requests to the composer, which runs on a thread of this process and draws
// on the null driver. A request is a byte for its object, one for its opcode and one for each
// argument, so that it is always well formed.
#include <fcntl.h>
#include <wayland-client.h>

#include "composer/public/composer_process.h"
#include "tests/fuzz/small_renderer.h"
#include "transport/properties/properties.h"
#include "transport/system/random.h"

/// The composer's own, under another name.
int composer_main(int argc, char** argv);

#define GOLDPIPE_GLOBALS(each)                                                                    \
    each(wl_compositor) each(wl_shm) each(xdg_wm_base) each(wl_seat) each(wl_subcompositor)       \
        each(wl_output) each(wl_data_device_manager) each(goldpipe_composer) each(wp_viewporter)  \
            each(wp_presentation) each(wp_fractional_scale_manager_v1) each(xdg_activation_v1)    \
                each(zwp_linux_dmabuf_v1) each(zwp_pointer_constraints_v1)                        \
                    each(zwp_text_input_manager_v3) each(zwp_primary_selection_device_manager_v1) \
                        each(zwp_relative_pointer_manager_v1) each(zxdg_decoration_manager_v1)    \
                            each(zxdg_output_manager_v1)
#define GOLDPIPE_DECLARE(name) extern "C" const wl_interface name##_interface;
#define GOLDPIPE_ADDRESS_OF(name) &name##_interface,
GOLDPIPE_GLOBALS(GOLDPIPE_DECLARE)  // NOLINT(readability-redundant-declaration)

namespace goldpipe::test {
namespace {

/// They are the first objects of each input, in this order.
const std::array kGlobals{GOLDPIPE_GLOBALS(GOLDPIPE_ADDRESS_OF)};
/// In place of an object: wait for a refresh.
constexpr std::uint8_t kPause = 0xff;

/// The composer expects its listener there, so nothing else may take that number first.
[[gnu::constructor(101)]] void reserve_descriptor() {
    ::dup2(STDIN_FILENO, compositor::kListenerFd);
}

const Address& composers_address() {
    static const Address kAddress = [] {
        static const std::string kStem = "/tmp/goldpipe-fuzz-" + random_token();
        const Listener wayland = listen_on({Transport::kUnix, kStem + "-wayland"});
        require(::dup2(wayland.socket.get(), compositor::kListenerFd) >= 0);
        static const Listener& kPipe = *new Listener(listen_on({Transport::kSharedMemory, kStem}));
        std::atexit([] {
            ::unlink(kStem.c_str());
            ::unlink((kStem + "-wayland").c_str());
        });
        ::setenv(kAddressVariable, to_string(kPipe.address).c_str(), 1);
        ::setenv(kPropertiesVariable, "ro.kernel.qemu=1\nqemu.gles=1\ngoldpipe.fallback=0", 1);
        static host::Renderer& renderer =
            *new host::Renderer({.display = {{64, 64}, 1'000'000}}, nullptr);
        std::thread([] {
            while (true) renderer.serve(kPipe.socket, {});
        }).detach();
        std::thread([] { composer_main(1, std::array<char*, 1>{}.data()); }).detach();
        return wayland.address;
    }();
    return kAddress;
}

class Client {
public:
    explicit Client(Input input) : rest_(input) {
        static constexpr wl_registry_listener kListener{
            [](void* self, wl_registry* registry, std::uint32_t name, const char* interface,
               std::uint32_t version) {
                static_cast<Client*>(self)->bind(registry, name, interface, version);
            },
            [](void*, wl_registry*, std::uint32_t) {}};
        objects_.resize(kGlobals.size());
        wl_registry_add_listener(registry_, &kListener, this);
        require(wl_display_roundtrip(display_) >= 0);
    }
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;
    ~Client() {
        wl_display_roundtrip(display_);
        for (const Object& each : objects_) {
            if (each.proxy != nullptr) wl_proxy_destroy(each.proxy);
        }
        wl_registry_destroy(registry_);
        wl_display_disconnect(display_);
    }

    void run() {
        for (int pauses = 0; !rest_.empty() && wl_display_get_error(display_) == 0;) {
            const std::uint8_t choice = take();
            if (choice != kPause) {
                request(objects_[choice % objects_.size()]);
            } else if (wl_display_roundtrip(display_) >= 0 && ++pauses < 4) {
                std::this_thread::sleep_for(std::chrono::milliseconds(2));
            }
        }
    }

private:
    struct Object {
        wl_proxy* proxy;
        const wl_interface* interface;
        std::uint32_t serial;  ///< From its last event that began with a number.
    };

    std::uint8_t take() {
        if (rest_.empty()) return 0;
        return std::to_integer<std::uint8_t>(std::exchange(rest_, rest_.subspan(1)).front());
    }

    void bind(wl_registry* registry, std::uint32_t name, std::string_view wanted,
              std::uint32_t version) {
        const auto* const known = std::ranges::find(kGlobals, wanted, &wl_interface::name);
        require(known != kGlobals.end());
        objects_[known - kGlobals.begin()] = {
            static_cast<wl_proxy*>(wl_registry_bind(registry, name, *known, version)), *known};
    }

    /// Small ones as they are, and then the edges and the last serial.
    std::uint32_t number(const Object& object) {
        constexpr std::array<std::uint32_t, 8> kEdges{256,        4096,       0x10000, 0x40000000,
                                                      0x7fffffff, 0x80000000, ~0U - 9, ~0U};
        const std::uint8_t byte = take();
        return byte < 240 ? byte : byte < 248 ? kEdges[byte - 240] : object.serial;
    }

    wl_object* object_of(const wl_interface* interface, bool may_be_null) {
        std::vector<wl_proxy*> choices;
        for (const Object& each : objects_) {
            if (each.proxy != nullptr && std::string_view(each.interface->name) == interface->name)
                choices.push_back(each.proxy);
        }
        if (may_be_null || choices.empty()) choices.push_back(nullptr);
        return reinterpret_cast<wl_object*>(choices[take() % choices.size()]);
    }

    void request(const Object object) {
        if (object.proxy == nullptr || object.interface->method_count == 0) return;
        const int opcode = take() % object.interface->method_count;
        const wl_message& message = object.interface->methods[opcode];
        constexpr std::array kTexts{"", "text/plain;charset=utf-8", "\xff\xfe", "x"};
        std::array<std::uint32_t, 16> words{};
        wl_array array{.alloc = sizeof(words), .data = words.data()};
        std::array<wl_argument, 20> arguments{};
        const wl_interface* made = nullptr;
        std::size_t count = 0;
        for (const char* letter = message.signature; *letter != '\0'; ++letter) {
            if (std::isalpha(*letter) == 0) continue;
            const wl_interface* const type = message.types[count];
            wl_argument& argument = arguments[count++];
            const bool may_be_null = letter != message.signature && letter[-1] == '?';
            switch (*letter) {
            case 'a': array.size = take() % sizeof(words), argument.a = &array; break;
            case 'h': argument.h = memory_.get(); break;
            case 'n': made = type; break;
            case 's': argument.s = kTexts[take() % kTexts.size()]; break;
            case 'o':
                argument.o = object_of(type, may_be_null);
                if (argument.o == nullptr && !may_be_null) return;
                break;
            default: argument.u = number(object);
            }
        }
        wl_proxy* const child = wl_proxy_marshal_array_flags(
            object.proxy, opcode, made, wl_proxy_get_version(object.proxy), 0, arguments.data());
        if (child == nullptr) return;
        objects_.push_back({child, made});
        wl_proxy_add_dispatcher(child, note_event, this, nullptr);
    }

    static int note_event(const void* self, void* proxy, std::uint32_t /*opcode*/,
                          const wl_message* message, wl_argument* arguments) {
        auto& objects = static_cast<Client*>(const_cast<void*>(self))->objects_;
        if (message->signature[0] == 'u')
            std::ranges::find(objects, proxy, &Object::proxy)->serial = arguments[0].u;
        std::size_t place = 0;
        for (const char* letter = message->signature; *letter != '\0'; ++letter) {
            if (std::isalpha(*letter) == 0) continue;
            if (*letter == 'h') ::close(arguments[place].h);
            if (*letter == 'n')
                objects.push_back(
                    {reinterpret_cast<wl_proxy*>(arguments[place].o), message->types[place]});
            ++place;
        }
        return 0;
    }

    Input rest_;
    const Descriptor memory_ = create_shared_memory("pool", 0x10000);
    wl_display* const display_ = wl_display_connect_to_fd(
        connect_to(composers_address(), std::chrono::minutes(1)).release());
    wl_registry* const registry_ = wl_display_get_registry(display_);
    std::vector<Object> objects_;
};

}  // namespace
}  // namespace goldpipe::test

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    goldpipe::test::Client(goldpipe::test::input_of(data, size)).run();
    return 0;
}
