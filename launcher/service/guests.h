// A host service's guests, and the renderer of each. Safe across threads.
#pragma once

#include <list>
#include <mutex>

#include "host_decoder/public/gpu_estate.h"
#include "launcher/options/service_options.h"
#include "launcher/process/exit_status.h"
#include "launcher/renderer/memory_watch.h"
#include "launcher/service/lent_renderer.h"
#include "launcher/service/roster.h"

namespace goldpipe::launcher {

class Guests final : public Roster {
public:
    Guests(const ServiceOptions& options, const InheritedSignals& signals)
        : options_(options), signals_(signals) {}

    // For the service's main thread. The first three throw ProtocolError for one that is refused.

    /// For a new guest, or for one that has lost its last and comes back with the same token.
    void lend_to_launcher(Descriptor launcher, host::Settings settings);
    void lend_to_vmm(Descriptor vmm, host::Request::Kind device);
    /// Hands a stream, whose Hello is unread, to its guest's renderer.
    void route(Descriptor stream, const wire::Token& token);
    void note_end(pid_t child, ExitStatus status);
    /// After news on an owner's socket, and when it is due. Returns when it is next due.
    Clock::time_point tend();

    // For the control service.

    [[nodiscard]] std::vector<GuestFacts> list() const override;
    std::uint64_t resolve(std::uint64_t id) override;
    RendererLink observe(std::uint64_t id) override;
    void remember_display(std::uint64_t id, const host::DisplayMode& mode) override;
    void end(std::uint64_t id) override;
    [[nodiscard]] unsigned capacity() const override { return options_.most_guests; }

private:
    struct Guest {
        enum class State {
            kPresent,
            kRestarting,  ///< Its renderer has died, and its launcher is about to ask for another.
            kLeft,        ///< Its launcher has gone, though perhaps only its line has dropped.
            kEnded,
        };
        [[nodiscard]] bool is_listed() const { return state <= State::kRestarting; }

        GuestFacts facts;
        wire::Token token{};                    ///< Empty for a VM, which has no launcher.
        std::optional<host::GpuEstate> estate;  ///< Of a VM that has the GPU device.
        State state = State::kPresent;
        std::optional<host::DisplayMode> display;
        std::optional<LentRenderer> renderer;
        std::vector<Descriptor> waiting_streams;
        Clock::time_point forgotten_at = kNever;
    };

    /// Empty if there is room for one more.
    std::string objection() const;
    Guest& add(const host::Settings& settings);
    [[nodiscard]] host::Settings vm_settings() const;
    void lend(Guest& guest, Descriptor owner, const std::optional<LentRenderer::Device>& device,
              host::Settings settings);
    /// Nobody will ask for that, since a VMM cannot connect again. False if it fails.
    bool replace_vms_renderer(Guest& guest);
    void dismiss(Guest& guest, Guest::State state);
    Guest* with_token(const wire::Token& token);
    Guest& find(std::uint64_t id);

    const ServiceOptions& options_;
    const InheritedSignals& signals_;
    MemoryWatch memory_{options_.safeguards.limits, options_.total_mebibytes};
    mutable std::mutex mutex_;
    std::list<Guest> guests_;
    std::uint64_t last_id_ = 0;
};

}  // namespace goldpipe::launcher
