#include "launcher/service/ctl.h"

#include <grpcpp/grpcpp.h>

#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "launcher/files/output_file.h"
#include "launcher/service/control.grpc.pb.h"
#include "launcher/service/key_names.h"
#include "launcher/service/token.h"
#include "launcher/tls/relay.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

using Action = CtlOptions::Action;
using Stub = v1::Control::Stub;

constexpr int kRefused = 1;
constexpr std::chrono::seconds kPatience{15};

/// Every byte of it, in a URI.
std::string percent_encoded(std::string_view text) {
    std::ostringstream encoded;
    for (const unsigned char each : text) {
        each == '/' ? encoded << each
                    : encoded << '%' << std::hex << std::setw(2) << std::setfill('0') << +each;
    }
    return encoded.str();
}

std::shared_ptr<grpc::Channel> open_channel(const CtlOptions& options) {
    const auto& [transport, location, port] = options.control;
    std::string target = "unix:" + percent_encoded(location);
    if (transport == Transport::kTcp)
        target = (location.find(':') != std::string::npos ? '[' + location + ']' : location) + ':' +
                 std::to_string(port);

    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(-1);
    arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
    if (!options.tls_authority)
        return grpc::CreateCustomChannel(target, grpc::InsecureChannelCredentials(), arguments);

    check_authority(*options.tls_authority);  // gRPC would give no cause.
    std::ostringstream roots;
    roots << std::ifstream(*options.tls_authority).rdbuf();
    return grpc::CreateCustomChannel(target, grpc::SslCredentials({roots.str()}), arguments);
}

/// A name in either case, with or without its `prefix`.
std::uint32_t code_of(const std::string& prefix, const std::string& word) {
    std::string name = word;
    std::ranges::transform(name, name.begin(),
                           [](unsigned char each) { return std::toupper(each); });
    for (const auto& [known, code] : kKeyNames) {
        if (known == prefix + name || known == name) return code;
    }
    throw_usage("'" + word + "' is no " + prefix + "* of Linux's input-event-codes.h");
}

nlohmann::ordered_json json_of(const v1::Display& display) {
    return {{"width", display.width()},
            {"height", display.height()},
            {"rotation", display.rotation()},
            {"refresh_hertz", display.refresh_hertz()}};
}

std::string text_of(const v1::Display& display) {
    std::ostringstream text;
    text << display.width() << 'x' << display.height() << '@' << display.refresh_hertz();
    if (display.rotation() != 0) text << ",turned" << display.rotation();
    return text.str();
}

void print_json(const v1::ListGuestsResponse& response) {
    auto guests = nlohmann::ordered_json::array();
    for (const v1::Guest& guest : response.guests()) {
        auto& item =
            guests.emplace_back(nlohmann::ordered_json{{"id", guest.id()},
                                                       {"name", guest.name()},
                                                       {"renderer_pid", guest.renderer_pid()},
                                                       {"restarts", guest.restarts()},
                                                       {"is_responsive", guest.is_responsive()}});
        if (!guest.is_responsive()) continue;
        item["display"] = json_of(guest.display());
        for (const auto& [name, value] :
             std::map<std::string, std::uint64_t>(guest.counters().begin(), guest.counters().end()))
            item[name] = value;
    }
    std::cout << nlohmann::ordered_json{{"guests", guests}}.dump(2, ' ', true) << '\n';
}

void print_table(const v1::ListGuestsResponse& response) {
    const auto row = [](auto id, auto renderer, auto restarts, auto frames, auto memory,
                        auto display, auto name) {
        std::cout << std::left << std::setw(5) << id << ' ' << std::setw(8) << renderer << ' '
                  << std::setw(8) << restarts << ' ' << std::setw(9) << frames << ' '
                  << std::setw(7) << memory << ' ' << std::setw(14) << display << ' ' << name
                  << '\n';
    };
    row("GUEST", "RENDERER", "RESTARTS", "FRAMES", "GPU MIB", "DISPLAY", "NAME");
    for (v1::Guest guest : response.guests()) {
        auto& counters = *guest.mutable_counters();
        row(guest.id(), guest.renderer_pid(), guest.restarts(), counters["frames"],
            counters["gpu_bytes"] >> 20,
            guest.is_responsive() ? text_of(guest.display()) : "(no answer)",
            nlohmann::ordered_json(guest.name()).dump(-1, ' ', true));
    }
}

class Client {
public:
    explicit Client(const CtlOptions& options) : options_(options), stub_(open_channel(options)) {}

    void run() {
        switch (options_.action) {
        case Action::kStatus:
            return (options_.wants_json ? print_json : print_table)(call(&Stub::ListGuests, {}));
        case Action::kMetrics: std::cout << call(&Stub::GetMetrics, {}).text(); return;
        case Action::kScreenshot:
            return write_file(options_.path,
                              call(&Stub::Screenshot, for_guest<v1::ScreenshotRequest>()).data());
        case Action::kFrames: return save_frames();
        case Action::kDisplay: return set_display();
        case Action::kEnd: call(&Stub::EndGuest, for_guest<v1::EndGuestRequest>()); return;
        default: call(&Stub::SendInput, input());
        }
    }

private:
    template <typename Request>
    [[nodiscard]] Request for_guest() const {
        Request request;
        request.set_guest(options_.guest);
        return request;
    }

    void authorize(grpc::ClientContext& context) const {
        if (!token_.empty()) context.AddMetadata("authorization", std::string(kBearer) + token_);
    }

    void check(const grpc::Status& status) const {
        if (status.ok()) return;
        if (status.error_code() == grpc::UNAUTHENTICATED)
            throw Failure(kRefused, std::string("the host refused: the token in ") +
                                        kTokenVariable + " is missing or wrong");
        const bool is_the_line = status.error_code() == grpc::UNAVAILABLE ||
                                 status.error_code() == grpc::DEADLINE_EXCEEDED;
        throw Failure(kRefused, (is_the_line ? to_string(options_.control) + ": " : "") +
                                    status.error_message());
    }

    template <typename Request, typename Response>
    Response call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                  const Request& request) {
        grpc::ClientContext context;
        authorize(context);
        context.set_deadline(std::chrono::system_clock::now() + kPatience);
        Response response;
        check((stub_.*method)(&context, request, &response));
        return response;
    }

    void save_frames() {
        std::filesystem::create_directories(options_.path);
        auto request = for_guest<v1::StreamFramesRequest>();
        request.set_frames_per_second(options_.rate);
        grpc::ClientContext context;
        authorize(context);
        const auto reader = stub_.StreamFrames(&context, request);
        std::uint64_t count = 0;
        for (v1::Frame frame; count != options_.count && reader->Read(&frame);) {
            std::ostringstream name;
            name << options_.path << '/' << std::setw(6) << std::setfill('0') << ++count << ".png";
            write_file(name.str(), frame.data());
        }
        if (count == options_.count) context.TryCancel();
        const grpc::Status status = reader->Finish();
        if (count != options_.count) check(status);
    }

    void set_display() {
        auto request = for_guest<v1::SetDisplayRequest>();
        if (options_.size)
            request.set_width(options_.size->width), request.set_height(options_.size->height);
        if (options_.rotation) request.set_rotation(*options_.rotation);
        if (options_.refresh) request.set_refresh_hertz(*options_.refresh);
        std::cout << text_of(call(&Stub::SetDisplay, request)) << '\n';
    }

    /// Keys go down in their order, and come up in the reverse.
    [[nodiscard]] v1::SendInputRequest input() const {
        auto request = for_guest<v1::SendInputRequest>();
        if (options_.action == Action::kMove || options_.action == Action::kScroll) {
            v1::InputEvent& event = *request.add_events();
            auto& vector = options_.action == Action::kMove ? *event.mutable_motion()
                                                            : *event.mutable_scroll();
            vector.set_x(options_.x);
            vector.set_y(options_.y);
            return request;
        }
        const bool is_key = options_.action == Action::kKey;
        std::vector<std::string> names = is_key ? options_.keys : std::vector{options_.button};
        for (const bool is_pressed : {true, false}) {
            for (const std::string& name : names) {
                if (is_pressed ? options_.only_releases : options_.only_presses) break;
                v1::InputEvent& event = *request.add_events();
                auto& press = is_key ? *event.mutable_key() : *event.mutable_button();
                press.set_code(code_of(is_key ? "KEY_" : "BTN_", name));
                press.set_is_pressed(is_pressed);
            }
            std::ranges::reverse(names);
        }
        return request;
    }

    const CtlOptions& options_;
    const std::string token_ = token_from_environment();
    Stub stub_;
};

}  // namespace

ExitStatus run_ctl(const CtlOptions& options) {
    Client(options).run();
    if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return ExitStatus::from_code(0);
}

}  // namespace goldpipe::launcher
