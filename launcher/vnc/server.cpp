#include "launcher/vnc/server.h"

#include <libdrm/drm_fourcc.h>
#include <linux/input-event-codes.h>
#include <pixman.h>
#include <poll.h>

#include <cstring>
#include <future>
#include <list>
#include <map>
#include <set>
#include <thread>

#include "launcher/vnc/gate.h"
#include "launcher/vnc/library.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

using Kind = wire::InputEvent::Kind;

constexpr std::chrono::milliseconds kBetweenPictures{33};
constexpr std::size_t kMostViewers = 32;

/// What one viewer holds down.
class Hands {
public:
    using Events = std::vector<wire::InputEvent>;

    Events press(std::uint32_t symbol, bool is_pressed) {
        is_pressed ? static_cast<void>(symbols_.insert(symbol))
                   : static_cast<void>(symbols_.erase(symbol));
        return {{Kind::kSymbol, symbol, is_pressed}};
    }

    Events point(float x, float y, unsigned buttons) {
        Events events{{.kind = Kind::kMotion, .x = x, .y = y}};
        change_buttons(buttons, events);
        return events;
    }

    Events let_go() {
        Events events;
        for (const std::uint32_t symbol : symbols_)
            events.push_back({Kind::kSymbol, symbol, false});
        change_buttons(0, events);
        return events;
    }

private:
    /// VNC has each way that a wheel turns as a button.
    void change_buttons(unsigned buttons, Events& events) {
        static constexpr std::array<wire::InputEvent, 7> kByBit{{{Kind::kButton, BTN_LEFT},
                                                                 {Kind::kButton, BTN_MIDDLE},
                                                                 {Kind::kButton, BTN_RIGHT},
                                                                 {.kind = Kind::kScroll, .y = -1},
                                                                 {.kind = Kind::kScroll, .y = 1},
                                                                 {.kind = Kind::kScroll, .x = -1},
                                                                 {.kind = Kind::kScroll, .x = 1}}};
        const unsigned changed = std::exchange(buttons_, buttons) ^ buttons;
        for (std::size_t bit = 0; bit < kByBit.size(); ++bit) {
            wire::InputEvent event = kByBit[bit];
            event.is_pressed = buttons >> bit & 1;
            if ((changed >> bit & 1) != 0 && (event.kind == Kind::kButton || event.is_pressed != 0))
                events.push_back(event);
        }
    }

    std::set<std::uint32_t> symbols_;
    unsigned buttons_ = 0;
};

/// It lives as long as its process, and so do neatvnc's objects.
class Server {
public:
    Server(const Supervisor& supervisor, RendererLink renderer, const VncSettings& settings)
        : supervisor_(supervisor),
          address_{Transport::kUnix, settings.private_folder / "vnc"},
          gate_(address_, settings.password, settings.access),
          first_extent_(picture_extent(renderer.status().display)),
          camera_(supervisor, std::move(renderer)) {
        only = this;
        vnc_.aml_set_default(loop_);
        nvnc* const server = vnc_.nvnc_open_unix(address_.location.c_str());
        if (server == nullptr) throw_errno("neatvnc cannot listen on " + to_string(address_));
        vnc_.nvnc_set_log_fn([](const nvnc_log_data* data, const char* message) {
            if (data->level <= NVNC_LOG_ERROR) log_line(std::string("neatvnc: ") + message);
        });
        vnc_.nvnc_set_name(server, settings.name.c_str());
        vnc_.nvnc_add_display(server, display_);
        take_input(server);
        show({{first_extent_}});
    }

    [[noreturn]] void run(const Descriptor& listener) {
        while (true) {
            std::array<pollfd, 3> events{{{supervisor_.socket.get(), POLLRDHUP},
                                          {listener.get(), POLLIN},
                                          {vnc_.aml_get_fd(loop_), POLLIN}}};
            const auto left =
                std::chrono::ceil<std::chrono::milliseconds>(next_picture_ - Clock::now());
            ::poll(
                events.data(), events.size(),
                viewers_.empty() ? -1 : static_cast<int>(std::max<std::int64_t>(left.count(), 0)));
            if (events[0].revents != 0) std::_Exit(EXIT_SUCCESS);
            viewers_.remove_if([](const std::future<void>& viewer) {
                return viewer.wait_for(Clock::duration::zero()) == std::future_status::ready;
            });
            // A new viewer is to start with the picture as it is.
            if (events[1].revents != 0 || (!viewers_.empty() && Clock::now() >= next_picture_)) {
                next_picture_ = Clock::now() + kBetweenPictures;
                if (const Picture* const picture = camera_.take_new()) show(*picture);
            }
            if (events[1].revents != 0) admit(listener);
            vnc_.aml_poll(loop_, 0);
            vnc_.aml_dispatch(loop_);
        }
    }

private:
    void take_input(nvnc* server) const {
        vnc_.nvnc_set_key_fn(
            server, [](nvnc_client* viewer, std::uint32_t symbol, bool is_pressed) {
                only->camera_.send_input(only->hands_[viewer].press(symbol, is_pressed));
            });
        vnc_.nvnc_set_pointer_fn(server, [](nvnc_client* viewer, std::uint16_t x, std::uint16_t y,
                                            nvnc_button_mask buttons) {
            only->camera_.send_input(only->hands_[viewer].point(x, y, buttons));
        });
        vnc_.nvnc_set_new_client_fn(server, [](nvnc_client* viewer) {
            only->vnc_.nvnc_set_client_cleanup_fn(viewer, [](nvnc_client* gone) {
                only->camera_.send_input(only->hands_[gone].let_go());
                only->hands_.erase(gone);
            });
        });
    }

    /// One with no pixels is black. neatvnc finds out what has changed.
    void show(const Picture& picture) {
        const auto [width, height] = picture.header.extent;
        if (std::max(width, height) > INT16_MAX) return;
        vnc_.nvnc_fb_pool_resize(pool_, width, height, DRM_FORMAT_XBGR8888, width);
        nvnc_fb* const buffer = vnc_.nvnc_fb_pool_acquire(pool_);
        if (buffer == nullptr) return;
        void* const pixels = vnc_.nvnc_fb_get_addr(buffer);
        picture.pixels.empty() ? std::memset(pixels, 0, std::size_t{4} * width * height)
                               : std::memcpy(pixels, picture.pixels.data(), picture.pixels.size());
        pixman_region16 all{
            {0, 0, static_cast<std::int16_t>(width), static_cast<std::int16_t>(height)}};
        vnc_.nvnc_display_feed_buffer(display_, buffer, &all);
        vnc_.nvnc_fb_unref(buffer);
    }

    void admit(const Descriptor& listener) {
        const auto serve = [this](Descriptor viewer) {
            try {
                gate_.serve(std::move(viewer));
            } catch (const PipeClosed&) {
                // It has left.
            } catch (const std::exception& error) {
                log_line(std::string("a VNC viewer is turned away: ") + error.what());
            }
        };
        try {
            Descriptor viewer = accept_from(listener);
            if (viewers_.size() == kMostViewers)
                return log_line("a VNC viewer is turned away: the limit of 32 is reached");
            viewers_.push_back(std::async(std::launch::async, serve, std::move(viewer)));
        } catch (const std::system_error&) {
            // The cause is a shortage, and the listener would be ready again at once.
            std::this_thread::sleep_for(kBetweenPictures);
        }
    }

    static inline Server* only = nullptr;  ///< For neatvnc's callbacks.

    const VncLibrary vnc_;
    const Supervisor& supervisor_;
    const Address address_;
    const VncGate gate_;
    const Extent first_extent_;
    Camera camera_;
    aml* const loop_ = vnc_.aml_new();
    nvnc_display* const display_ = vnc_.nvnc_display_new(0, 0);
    nvnc_fb_pool* const pool_ = vnc_.nvnc_fb_pool_new(1, 1, DRM_FORMAT_XBGR8888, 1);
    Clock::time_point next_picture_;
    std::map<const nvnc_client*, Hands> hands_;
    std::list<std::future<void>> viewers_;  ///< Each joins its thread when it is erased.
};

}  // namespace

void serve_vnc(const Supervisor& supervisor, RendererLink renderer, const Descriptor& listener,
               const VncSettings& settings) {
    limit_log_rate();
    auto* const server = new Server(supervisor, std::move(renderer), settings);
    supervisor.send({Errand::Kind::kReady});
    server->run(listener);
}

}  // namespace goldpipe::launcher
