#include "composer/server/reporter.h"

#include <cmath>
#include <fstream>
#include <set>

#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

using wire::WindowFacts;

Rect place_of(const Placed& placed) {
    const View& view = *placed.view;
    const std::shared_ptr<Surface> surface = view.surface.lock();
    if (!view.is_window || !surface || view.size != Extent()) return placed.layer.destination;
    const Point corner = view.corner();
    const Rect window = surface->window();
    return Rect::at(corner.x, corner.y, std::llround(window.width() * view.scale),
                    std::llround(window.height() * view.scale));
}

/// At most as much of it as may be sent, in whole characters.
std::string_view title_of(const View& view) {
    std::size_t size = std::min(view.title.size(), WindowFacts::kLongestTitle);
    while (size != 0 && (view.title[size] & 0xc0) == 0x80) --size;
    return std::string_view(view.title).substr(0, size);
}

}  // namespace

void Reporter::ask(std::uint32_t number) {
    asked_.push_back(number);
    composer_.wake();
}

bool Reporter::take_stock() {
    if (asked_.empty()) return false;
    due_ = std::exchange(asked_, {});
    windows_.clear();
    titles_.clear();
    std::set<const View*> listed;
    std::vector<Placed> placed = composer_.scene.flatten();
    std::ranges::reverse(placed);
    for (const Placed& each : placed) {
        View& view = *each.view;
        if ((!view.is_window && view.token.empty()) || !listed.insert(&view).second) continue;
        if (view.id == 0) view.id = ++last_id_;
        const std::shared_ptr<Surface> surface = view.surface.lock();
        const bool is_x11 = surface && surface->client() == composer_.x11_server;
        const std::string_view title = title_of(view);
        windows_.push_back({view.id,
                            !view.is_window ? WindowFacts::Kind::kLayer
                            : is_x11        ? WindowFacts::Kind::kX11
                                            : WindowFacts::Kind::kWayland,
                            place_of(each), composer_.seat.keyboard.is_with(view),
                            static_cast<std::uint32_t>(title.size())});
        titles_ += title;
        if (windows_.size() == wire::kMostReportedWindows) break;
    }
    return true;
}

void Reporter::answer() {
    for (const std::uint32_t number : std::exchange(due_, {}))
        composer_.host.report(number, wire::InputLoss::kNone, windows_, titles_);
}

void Reporter::count_frames(std::span<const Placed> placed) {
    const Clock::time_point before = std::exchange(last_count_, Clock::now());
    std::set<pid_t> presenters;
    for (const Placed& each : placed) {
        if (!each.surface || each.surface->get() == nullptr || each.surface->shown.since < before)
            continue;
        pid_t process = each.view->x11_process;
        if (each.surface->client() != composer_.x11_server)
            wl_client_get_credentials(each.surface->client(), &process, nullptr, nullptr);
        if (process > 0) presenters.insert(process);
    }
    for (const pid_t process : presenters) {
        std::string name;
        std::getline(std::ifstream("/proc/" + std::to_string(process) + "/comm"), name);
        composer_.host.note_presented(process, name);
    }
}

}  // namespace goldpipe::compositor
