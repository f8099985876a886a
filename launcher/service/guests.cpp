#include "launcher/service/guests.h"

#include <sys/socket.h>

#include "launcher/service/text.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"
#include "transport/system/random.h"

namespace goldpipe::launcher {
namespace {

using host::Notice;
using host::Request;

/// How long a guest with no renderer is remembered.
constexpr std::chrono::seconds kTimeToComeBack{10};
constexpr std::size_t kMostWaitingStreams = 64;

/// In place of the renderer's first notice.
void answer_launcher(const Descriptor& launcher, Notice::Kind kind, std::string_view text = {}) {
    send_if_room(launcher.get(), bytes_of(Notice{kind, static_cast<std::uint32_t>(text.size())}),
                 {});
    send_if_room(launcher.get(), std::as_bytes(std::span(text)), {});
}

}  // namespace

std::string Guests::objection() const {
    if (std::ranges::count_if(guests_, &Guest::is_listed) < options_.most_guests) return {};
    return "the limit of " + std::to_string(options_.most_guests) +
           " guests is reached (--max-guests)";
}

Guests::Guest& Guests::add(const host::Settings& settings) {
    Guest& guest = guests_.emplace_back();
    guest.facts = {++last_id_, as_utf8(wire::text_of(settings.name))};
    guest.token = settings.token;
    return guest;
}

void Guests::lend_to_launcher(Descriptor launcher, host::Settings settings) {
    const std::lock_guard lock(mutex_);
    Guest* const known = with_token(settings.token);
    if (known != nullptr && known->state == Guest::State::kEnded)
        return answer_launcher(launcher, Notice::Kind::kEnded);

    std::string refusal = known != nullptr && known->is_listed() ? "" : objection();
    if (settings.token == wire::Token{}) refusal = "a guest needs a token of its own";
    if (!settings.display.is_valid()) refusal = "the display's mode is out of range";
    if (!refusal.empty()) {
        answer_launcher(launcher, Notice::Kind::kFailed, refusal);
        throw ProtocolError(refusal);
    }
    if (known != nullptr) ++known->facts.restarts;
    lend(known != nullptr ? *known : add(settings), std::move(launcher), std::nullopt, settings);
}

void Guests::lend_to_vmm(Descriptor vmm, Request::Kind device) {
    const std::lock_guard lock(mutex_);
    if (const std::string refusal = objection(); !refusal.empty()) throw ProtocolError(refusal);
    Guest& guest = add(vm_settings());
    Descriptor socket = Descriptor::copy_of(vmm.get());
    if (device == Request::Kind::kAttachGpu)
        socket = guest.estate.emplace(std::move(socket)).bequeath();
    lend(guest, std::move(vmm), LentRenderer::Device{device, std::move(socket)}, vm_settings());
}

host::Settings Guests::vm_settings() const {
    return {.display = options_.display,
            .wants_window = true,
            .window = options_.window,
            .name = {"vm"}};
}

bool Guests::replace_vms_renderer(Guest& guest) {
    try {
        Descriptor vmm = std::move(guest.renderer.value().owner);
        lend(guest, std::move(vmm),
             LentRenderer::Device{Request::Kind::kAttachGpu, guest.estate.value().bequeath()},
             vm_settings());
        ++guest.facts.restarts;
        return true;
    } catch (const std::runtime_error& failure) {
        log_line(std::string("its VM gets no other: ") + failure.what());
        return false;
    }
}

void Guests::lend(Guest& guest, Descriptor owner, const std::optional<LentRenderer::Device>& device,
                  host::Settings settings) {
    options_.safeguards.apply_to(settings);
    settings.keeps_driver_cache = false;
    settings.display = guest.display.value_or(settings.display);
    settings.device = options_.device.value_or(settings.device);
    settings.wants_window = settings.wants_window && !options_.headless && has_display();
    settings.window.shares_clipboard &= options_.window.shares_clipboard;
    settings.keeps_x11_frames = settings.keeps_x11_frames || !options_.control.empty();

    dismiss(guest, Guest::State::kLeft);  // In case this throws.
    set_timeout(owner, {});
    guest.renderer.emplace(std::move(owner), device, settings, options_.safeguards.watchdog_seconds,
                           signals_);
    memory_.admit(guest.renderer->child.pid);
    guest.state = Guest::State::kPresent;
    guest.forgotten_at = kNever;
    for (const Descriptor& stream : std::exchange(guest.waiting_streams, {}))
        static_cast<void>(guest.renderer->hand(Request::Kind::kAdopt, stream));
}

/// The renderer may be too deep in the driver to notice anything less than a kill.
void Guests::dismiss(Guest& guest, Guest::State state) {
    if (guest.renderer && guest.renderer->child.pid != 0)
        ::kill(guest.renderer->child.pid, SIGKILL);
    if (guest.renderer) {
        guest.renderer->child.pid = 0;  // The main thread reaps every child, and waits for none.
        if (guest.renderer->owner) ::shutdown(guest.renderer->owner.get(), SHUT_RDWR);
    }
    guest.renderer.reset();
    guest.state = state;
    guest.forgotten_at = Clock::now() + kTimeToComeBack;
}

void Guests::route(Descriptor stream, const wire::Token& token) {
    const std::lock_guard lock(mutex_);
    Guest* const guest = with_token(token);
    const bool is_known = guest != nullptr && guest->state != Guest::State::kEnded;
    if (is_known && guest->renderer && guest->renderer->hand(Request::Kind::kAdopt, stream)) return;
    // Its program may have noticed a renderer's death sooner than its launcher has.
    if (is_known && (!guest->renderer || has_hung_up(guest->renderer->child.control)) &&
        guest->waiting_streams.size() < kMostWaitingStreams)
        return guest->waiting_streams.push_back(std::move(stream));

    const char* const reason = is_known ? "the guest's renderer is not taking connections"
                                        : "no guest has this token: use `goldpipe run --connect`";
    wire::refuse_guest(stream, reason);
    throw ProtocolError(reason);
}

void Guests::note_end(pid_t child, ExitStatus status) {
    const std::lock_guard lock(mutex_);
    for (Guest& guest : guests_) {
        if (!guest.renderer || guest.renderer->child.pid != child) continue;
        guest.renderer->child.pid = 0;
        const bool has_left = has_hung_up(guest.renderer->owner);
        if (!has_left) {
            const std::string cause = guest.renderer->last_words();
            log_line("the renderer of guest " + std::to_string(guest.facts.id) + ' ' +
                     (cause.empty() ? status.describe() : "did not start: " + cause));
            if (cause.empty() && guest.estate && replace_vms_renderer(guest)) continue;
        }
        const bool will_return = !has_left && guest.token != wire::Token{};
        dismiss(guest, will_return ? Guest::State::kRestarting : Guest::State::kLeft);
    }
}

Clock::time_point Guests::tend() {
    const std::lock_guard lock(mutex_);
    guests_.remove_if(
        [now = Clock::now()](const Guest& guest) { return guest.forgotten_at <= now; });
    Clock::time_point due = kNever;
    std::vector<pid_t> renderers;
    for (Guest& guest : guests_) {
        if (guest.renderer && has_hung_up(guest.renderer->owner))
            dismiss(guest, Guest::State::kLeft);
        due =
            std::min(due, guest.renderer ? guest.renderer->watchdog.check(guest.renderer->child.pid)
                                         : guest.forgotten_at);
        if (guest.renderer) renderers.push_back(guest.renderer->child.pid);
    }
    return std::min(due, memory_.check(renderers));
}

Guests::Guest* Guests::with_token(const wire::Token& token) {
    if (token == wire::Token{}) return nullptr;
    const auto found = std::ranges::find_if(
        guests_, [&](auto& guest) { return wire::same_token(guest.token, token); });
    return found != guests_.end() ? &*found : nullptr;
}

Guests::Guest& Guests::find(std::uint64_t id) {
    const auto matches = [id](const Guest& guest) {
        return guest.is_listed() && (id == 0 || guest.facts.id == id);
    };
    const auto count = std::ranges::count_if(guests_, matches);
    if (count == 1) return *std::ranges::find_if(guests_, matches);
    if (id != 0) throw NoSuchGuest("there is no guest " + std::to_string(id));
    if (count == 0) throw NoGuestYet();
    throw NoSuchGuest("there are " + std::to_string(count) + " guests, so one must be named");
}

std::vector<GuestFacts> Guests::list() const {
    const std::lock_guard lock(mutex_);
    std::vector<GuestFacts> all;
    for (const Guest& guest : guests_) {
        if (guest.is_listed())
            all.emplace_back(guest.facts).renderer = guest.renderer ? guest.renderer->child.pid : 0;
    }
    return all;
}

std::uint64_t Guests::resolve(std::uint64_t id) {
    const std::lock_guard lock(mutex_);
    return find(id).facts.id;
}

RendererLink Guests::observe(std::uint64_t id) {
    auto [near, far] = make_socket_pair();
    const std::lock_guard lock(mutex_);
    const Guest& guest = find(id);
    if (!guest.renderer || !guest.renderer->hand(Request::Kind::kObserve, far))
        throw PipeClosed("it is being replaced, or takes no requests");
    return RendererLink(std::move(near));
}

void Guests::remember_display(std::uint64_t id, const host::DisplayMode& mode) {
    const std::lock_guard lock(mutex_);
    find(id).display = mode;
}

void Guests::end(std::uint64_t id) {
    const std::lock_guard lock(mutex_);
    Guest& guest = find(id);
    guest.waiting_streams.clear();
    dismiss(guest, Guest::State::kEnded);
}

}  // namespace goldpipe::launcher
