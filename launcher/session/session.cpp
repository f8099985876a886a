#include "launcher/session/session.h"

#include <filesystem>

#include "launcher/capture/recorder.h"
#include "launcher/process/spawn.h"
#include "launcher/renderer/child.h"
#include "launcher/session/guest_properties.h"
#include "launcher/session/renderer.h"
#include "launcher/session/results.h"
#include "launcher/session/sidecars.h"
#include "launcher/trace/trace_file.h"
#include "launcher/vm/vm.h"
#include "transport/pipe/errors.h"
#include "transport/system/log.h"
#include "transport/wire/capture_records.h"
#include "transport/wire/trace_event.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kBetweenHarvests{1};
constexpr const char* kSecondsOfDemoVideo = "5";

class Session final : Companion {
public:
    Session(const SessionOptions& options, const Front& front, const PrivateFolder& folder)
        : options_(options), front_(front), properties_(options), folder_(folder) {
        if (options.vm.is_wanted) vm_.emplace(options, folder);
    }

    ExitStatus run() {
        // These files are written from the start, and a mistyped name must not cost the old ones.
        if (options_.record || options_.trace || options_.video)
            require_program(options_.command.front());
        choose_renderer();
        sidecars_.start(*renderer_, program_name());
        if (options_.record) {
            recorder_.emplace(*options_.record,
                              CaptureInfo{program_name(), options_.display,
                                          std::string(to_string(properties_.mode()))},
                              *renderer_->link);
        }
        if (options_.trace) trace_.emplace(*options_.trace);
        const pid_t program = vm_ ? start_vm() : start_program();
        limit_log_rate();
        ExitStatus status = report_failure_of([&] { return programs_.follow(program, *this); });

        std::set<pid_t> spared = renderer_->children();
        if (recorder_) spared.insert(recorder_->pid());
        spared.merge(sidecars_.children());
        programs_.end_all_except(spared);
        const auto results = renderer_->wind_down(options_.screenshot || options_.is_demo);
        harvest();
        const bool has_video = sidecars_.finish();
        renderer_->stop();
        if (recorder_) recorder_->finish();
        const bool has_trace = !trace_ || trace_->finish();

        if (!front_.is_alive()) return status;
        const ExitStatus saved =
            save_results(options_, results, {properties_.mode(), transport()}, costs_);
        if (awaits_use()) {
            log_line("--require-pipe: no GL call went through the pipe; the run " +
                     status.describe());
            status = ExitStatus::from_code(kLauncherFailed);
        }
        if (!status.succeeded()) return status;
        return has_trace && has_video ? saved : ExitStatus::from_code(kLauncherFailed);
    }

private:
    [[nodiscard]] bool is_traced() const { return options_.trace || options_.stats; }

    [[nodiscard]] bool is_driven() const { return options_.control || options_.vnc; }

    /// What the guest is told, in a VM or not.
    [[nodiscard]] Environment wishes() const {
        const bool is_filmed = options_.is_demo && options_.video;
        return {{wire::kTraceVariable, is_traced() ? "1" : ""},
                {wire::kRecordVariable, options_.record ? "1" : ""},
                {"GOLDPIPE_DEMO_SECONDS", options_.is_demo && is_driven() ? "inf"
                                          : is_filmed                     ? kSecondsOfDemoVideo
                                                                          : ""}};
    }

    [[nodiscard]] std::string program_name() const {
        return std::filesystem::path(options_.command.front()).filename();
    }

    [[nodiscard]] Transport transport() const {
        if (vm_) return vm_->transport();
        return options_.tls_authority ? Transport::kTcp : renderer_->address.transport;
    }

    /// Software is always the launcher's own.
    [[nodiscard]] std::unique_ptr<Renderer> renderer_for(GpuMode mode) const {
        const bool is_software = mode == GpuMode::kSoftware;
        const bool is_remote = options_.connect && !is_software;
        host::Settings settings{
            .display = options_.display,
            .device = is_software ? -1 : options_.device,
            .is_software = is_software,
            .wants_window = !options_.headless && (is_remote || has_display()),
            .keeps_x11_frames = options_.screenshot || options_.video || is_driven(),
            .is_traced = is_traced(),
            .window = options_.window};
        program_name().copy(settings.name.data(), settings.name.size());
        if (is_remote) return borrow_renderer(settings, options_, folder_);
        return start_renderer(settings, options_, folder_, front_.inherited_signals());
    }

    void choose_renderer() {
        if (options_.requires_pipe && properties_.mode() != GpuMode::kHost) {
            throw std::runtime_error("--require-pipe: the options or properties choose --gpu " +
                                     std::string(to_string(properties_.mode())));
        }
        try {
            renderer_ = renderer_for(properties_.mode());
        } catch (const RendererUnavailable& failure) {
            if (options_.requires_pipe)
                throw std::runtime_error(std::string("--require-pipe: ") + failure.what());
            if (!properties_.may_fall_back() || properties_.mode() == GpuMode::kSoftware) throw;
            renderer_ = renderer_for(GpuMode::kSoftware);
            // With a driver of its own, the guest needs the renderer only for its buffers.
            if (properties_.mode() == GpuMode::kGuest) return;
            properties_.set("qemu.gles", "0");
            log_line(
                std::string("drawing in software: ") + failure.what() +
                (options_.connect ? "; start `goldpipe host` there" : "; see `goldpipe doctor`") +
                ", or pass --gpu software");
        }
        if (options_.requires_pipe && !renderer_->link->list_processes())
            throw std::runtime_error("--require-pipe: the host is too old to tell");
    }

    pid_t start_program() {
        const bool is_software = properties_.mode() == GpuMode::kSoftware;
        const std::string address = to_string(renderer_->address);
        Environment environment = wishes();
        environment.insert({{kAddressVariable, is_software ? "" : address},
                            {kSoftwareAddressVariable, is_software ? address : ""},
                            {kTokenVariable, renderer_->token},
                            {kPropertiesVariable, properties_.lines()}});
        if (properties_.mode() == GpuMode::kHost) programs_.watch_drivers(options_.requires_pipe);
        // Windows on the host's X server could be neither seen nor reached.
        const X11Mode x11 =
            is_driven() ? options_.x11.value_or(X11Mode::kComposer) : choose_x11_mode(options_.x11);
        return programs_.start(options_.command, environment, x11);
    }

    pid_t start_vm() {
        Environment environment = wishes();
        environment.insert({{kPropertiesVariable, properties_.lines_for_vm()},
                            {kRequirePipeVariable, options_.requires_pipe ? "1" : ""}});
        return vm_->start(*renderer_->link, properties_.mode(), environment,
                          front_.inherited_signals());
    }

    std::optional<Clock::time_point> tend() override {
        if (Clock::now() >= next_harvest_) {
            harvest();
            next_harvest_ = Clock::now() + kBetweenHarvests;
        }
        const std::optional<Clock::time_point> due = renderer_->tend();
        if (vm_ && renderer_->link) vm_->offer(*renderer_->link);
        sidecars_.tend();
        return due && (is_traced() || awaits_use()) ? std::min(*due, next_harvest_) : due;
    }

    void note_end(pid_t child, ExitStatus status) override {
        if (recorder_) recorder_->note_end(child, status);
        sidecars_.note_end(child, status);
        if (vm_ && child == renderer_->pid()) vm_->note_lost_renderer(status);
        renderer_->note_end(child, status);
    }

    [[nodiscard]] bool awaits_use() const { return options_.requires_pipe && !has_used_pipe_; }

    /// Takes what would be lost if the renderer were replaced.
    void harvest() {
        try {
            if (!renderer_->link) return;
            if (const auto processes =
                    awaits_use() ? renderer_->link->list_processes() : std::nullopt)
                has_used_pipe_ = std::ranges::any_of(*processes, &host::ProcessFigures::gl_calls);
            if (!is_traced()) return;
            const std::vector<wire::TraceEvent> events = renderer_->link->take_events();
            costs_.add(events);
            if (trace_) trace_->add(events);
        } catch (const PipeClosed&) {
            // They are lost with the renderer.
        }
    }

    const SessionOptions& options_;
    const Front& front_;
    GuestProperties properties_;
    const PrivateFolder& folder_;
    std::optional<Vm> vm_;
    std::optional<Recorder> recorder_;
    std::unique_ptr<Renderer> renderer_;
    Sidecars sidecars_{options_, folder_};
    Programs programs_{front_, folder_};

    bool has_used_pipe_ = false;
    CallCosts costs_;
    std::optional<TraceFile> trace_;
    Clock::time_point next_harvest_ = Clock::now() + kBetweenHarvests;
};

}  // namespace

ExitStatus run_session(const SessionOptions& options) {
    return supervise([&](const Front& front, const PrivateFolder& folder) {
        return Session(options, front, folder).run();
    });
}

}  // namespace goldpipe::launcher
