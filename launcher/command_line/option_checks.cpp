#include "launcher/command_line/option_checks.h"

#include <filesystem>
#include <set>

#include "launcher/files/output_file.h"
#include "launcher/options/values.h"
#include "launcher/video/video_file.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

namespace fs = std::filesystem;

/// None may be another, or the `input`.
void check_outputs(std::initializer_list<std::optional<std::string>> files,
                   const std::string& input = {}) {
    std::error_code left_for_open_to_report;
    std::set<fs::path> taken{fs::weakly_canonical(fs::absolute(input, left_for_open_to_report),
                                                  left_for_open_to_report)};
    for (const std::optional<std::string>& file : files) {
        if (!file) continue;
        require_writable(*file);
        const bool is_plain = !fs::exists(*file) || fs::is_regular_file(*file);
        if (is_plain && !taken.insert(fs::weakly_canonical(fs::absolute(*file))).second)
            throw_usage("'" + *file + "' is named twice, and one use would overwrite the other");
    }
}

/// The token never goes out in the clear.
void check_line(const std::string& option, const Address& address, bool has_tls) {
    const std::string given = option + ' ' + to_string(address);
    if (address.transport != Transport::kTcp) {
        if (has_tls) throw_usage("--tls-ca is for tcp:HOST:PORT, and not for " + given);
        return;
    }
    bool is_remote = false;
    try {
        is_remote = !has_tls && !is_loopback(address);
    } catch (const std::runtime_error&) {
        // A name that is not known is reported when it is used.
    }
    if (is_remote) throw_usage(given + " is not on loopback, so it needs --tls-ca");
}

}  // namespace

void check_options(const SessionOptions& session) {
    const bool is_tcp = session.connect && session.connect->transport == Transport::kTcp;
    if (session.connect)
        check_line("--connect", *session.connect, session.tls_authority.has_value());
    for (const auto& [option, is_given] : {std::pair("--record", session.record.has_value()),
                                           {"--vm", session.vm.is_wanted},
                                           {"--video", session.video.has_value()},
                                           {"--vnc", session.vnc.has_value()},
                                           {"--control", session.control.has_value()}}) {
        if (is_tcp && is_given) {
            throw_usage(
                std::string(option) +
                " shares memory or sockets with the renderer, so --connect needs unix:PATH");
        }
    }
    const char* const password = std::getenv(kVncPasswordVariable);
    const bool uses_tls = (session.control && session.control->transport == Transport::kTcp) ||
                          (session.vnc && password != nullptr && *password != '\0');
    if (session.access.tls_certificate && !uses_tls) {
        throw_usage(
            std::string("--tls-cert is for --control on TCP, or for --vnc with a password in ") +
            kVncPasswordVariable);
    }
    if (session.video) VideoFile::check_name(*session.video);
    if (session.vm.is_wanted && session.x11 == X11Mode::kHost)
        throw_usage("--x11 host cannot reach a VM, which has no way to the host's X server");
    if (session.transport) {
        const std::string option = "--transport " + std::string(to_string(*session.transport));
        if ((*session.transport >= Transport::kVirtioGpu) != session.vm.is_wanted)
            throw_usage(option + (session.vm.is_wanted ? " cannot reach a VM" : " needs --vm"));
        if (session.connect && is_tcp != (session.transport == Transport::kTcp))
            throw_usage(option + " cannot reach " + to_string(*session.connect));
    }
    check_outputs(
        {session.stats, session.screenshot, session.trace, session.record, session.video});
}

void check_options(const ReplayOptions& replay) {
    if (replay.video) VideoFile::check_name(*replay.video);
    check_outputs({replay.screenshot, replay.frame_times, replay.video}, replay.file);
}

void check_options(const ServiceOptions& service) {
    if (service.addresses.empty() && service.vhost_user.empty() && service.virtio_serial.empty())
        throw_usage("host needs --listen ADDRESS");
}

void check_options(const CtlOptions& ctl) {
    check_line("--control", ctl.control, ctl.tls_authority.has_value());
    const bool is_video = ctl.action == CtlOptions::Action::kVideo;
    if (is_video) VideoFile::check_name(ctl.path);
    if (is_video || ctl.action == CtlOptions::Action::kScreenshot) require_writable(ctl.path);
}

}  // namespace goldpipe::launcher
