#include "launcher/service/lent_renderer.h"

#include "transport/pipe/socket.h"

namespace goldpipe::launcher {

LentRenderer::LentRenderer(Descriptor guests_launcher, const host::Settings& settings,
                           const InheritedSignals& signals)
    : token(settings.token), launcher(std::move(guests_launcher)), child(signals) {
    set_timeout(launcher, {});
    send_all(child.control, bytes_of(settings), launcher);
}

bool LentRenderer::adopt(const Descriptor& connection) const {
    const host::Request request{host::Request::Kind::kAdopt};
    return send_if_room(child.control.get(), bytes_of(request), connection);
}

}  // namespace goldpipe::launcher
