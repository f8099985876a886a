#include "launcher/service/lent_renderer.h"

#include <sys/socket.h>

#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

const Descriptor& with_settings(const Descriptor& control, const host::Settings& settings,
                                const Descriptor& launcher) {
    send_all(control, bytes_of(settings), launcher);
    return control;
}

const Descriptor kNoLauncher;

}  // namespace

LentRenderer::LentRenderer(Descriptor its_owner, const std::optional<Device>& device,
                           const host::Settings& settings, unsigned watchdog_seconds,
                           const InheritedSignals& signals)
    : owner(std::move(its_owner)),
      child(signals),
      watchdog(with_settings(child.control, settings, device ? kNoLauncher : owner),
               watchdog_seconds) {
    if (device) send_all(child.control, bytes_of(host::Request{device->kind}), device->socket);
}

bool LentRenderer::hand(host::Request::Kind kind, const Descriptor& socket) const {
    return send_if_room(child.control.get(), bytes_of(host::Request{kind}), socket);
}

std::string LentRenderer::last_words() const {
    struct {
        host::Notice notice;
        std::array<char, 512> text;
    } first{};
    ::recv(child.control.get(), &first, sizeof(first) - 1, MSG_DONTWAIT);
    return first.notice.kind == host::Notice::Kind::kFailed ? first.text.data() : "";
}

}  // namespace goldpipe::launcher
