#include "launcher/service/ctl.h"

#include <grpcpp/grpcpp.h>

#include <atomic>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iomanip>
#include <iostream>
#include <mutex>
#include <thread>

#include "launcher/access/token.h"
#include "launcher/files/output_file.h"
#include "launcher/service/control.grpc.pb.h"
#include "launcher/service/ctl_output.h"
#include "launcher/service/key_names.h"
#include "launcher/service/text.h"
#include "launcher/tls/relay.h"
#include "launcher/video/recording.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

using Action = CtlOptions::Action;
using Stub = v1::Control::Stub;

constexpr int kRefused = 1;
constexpr std::chrono::seconds kPatience{15};
constexpr std::chrono::seconds kPatienceForSocket{5};
constexpr std::chrono::milliseconds kPatienceForByte{50};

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

/// A run or a host that has only just been started gets a moment to open its socket.
void await_socket(const Address& address) {
    const Clock::time_point deadline = Clock::now() + kPatienceForSocket;
    while (true) {
        try {
            connect_to(address, kPatience);
            return;
        } catch (const std::system_error& error) {
            const bool may_come = error.code() == std::errc::no_such_file_or_directory ||
                                  error.code() == std::errc::connection_refused;
            if (!may_come || Clock::now() >= deadline)
                throw Failure(kRefused, to_string(address) + ": " + error.what());
        } catch (const std::exception& error) {
            throw Failure(kRefused, to_string(address) + ": " + error.what());
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
}

/// Waits until `due`, at most.
bool is_asked_to_stop(Clock::time_point due) {
    const int signal = wait_for_signal(due).si_signo;
    return signal == SIGINT || signal == SIGTERM || signal == SIGHUP;
}

/// The latest frame of a stream, on its way from the thread that reads to the one that encodes.
class LatestFrame {
public:
    void put(v1::Frame& frame) {
        const Extent extent{static_cast<int>(frame.width()), static_cast<int>(frame.height())};
        if (std::min(extent.width, extent.height) < 1 ||
            frame.data().size() != std::uint64_t{4} * extent.width * extent.height)
            return;
        const std::lock_guard lock(mutex_);
        waiting_ = {{extent}, std::move(*frame.mutable_data())};
    }

    /// Null if there is no new one.
    const Picture* take() {
        const std::lock_guard lock(mutex_);
        taken_ = std::exchange(waiting_, {});
        return taken_.pixels.empty() ? nullptr : &taken_;
    }

private:
    std::mutex mutex_;
    Picture waiting_;
    Picture taken_;
};

class Client {
public:
    explicit Client(const CtlOptions& options) : options_(options) {}

    void run() {
        switch (options_.action) {
        case Action::kStatus: return print(list_guests());
        case Action::kWindows:
            return print(call(&Stub::ListWindows, for_guest<v1::ListWindowsRequest>()));
        case Action::kMetrics:
            if (options_.guest != 0) list_guests();
            return print_metrics(call(&Stub::GetMetrics, {}).text(), options_.guest);
        case Action::kWait: return wait();
        case Action::kType: return type();
        case Action::kVideo: return save_video();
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
    /// Not before it is needed, so that a mistake in the command is reported at once.
    Stub& stub() {
        if (stub_) return *stub_;
        const std::shared_ptr<grpc::Channel> channel = open_channel(options_);
        await_socket(options_.control);
        return stub_.emplace(channel);
    }

    void print(const auto& response) const {
        options_.wants_json ? print_json(response) : print_table(response);
    }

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
        if (status.error_code() == grpc::UNIMPLEMENTED)
            throw Failure(kRefused, "the host is of a release that does not have this command");
        const bool is_the_line =
            status.error_code() == grpc::UNAVAILABLE ||
            (status.error_code() == grpc::DEADLINE_EXCEEDED && options_.action != Action::kWait);
        throw Failure(kRefused, (is_the_line ? to_string(options_.control) + ": " : "") +
                                    status.error_message());
    }

    template <typename Request, typename Response>
    Response call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                  const Request& request, std::chrono::milliseconds patience = kPatience) {
        Stub& service = stub();
        grpc::ClientContext context;
        authorize(context);
        context.set_deadline(std::chrono::system_clock::now() + patience);
        Response response;
        check((service.*method)(&context, request, &response));
        return response;
    }

    /// Only the one that --guest names, if it names one.
    v1::ListGuestsResponse list_guests() {
        v1::ListGuestsResponse all = call(&Stub::ListGuests, {});
        if (options_.guest == 0) return all;
        for (const v1::Guest& guest : all.guests()) {
            if (guest.id() != options_.guest) continue;
            v1::ListGuestsResponse one;
            *one.add_guests() = guest;
            return one;
        }
        throw Failure(kRefused, "there is no guest " + std::to_string(options_.guest));
    }

    void wait() {
        auto request = for_guest<v1::WaitRequest>();
        request.set_timeout_seconds(options_.timeout_seconds);
        if (options_.title && as_utf8(*options_.title) != *options_.title)
            throw_usage("--title: the text is not UTF-8");
        if (options_.wants_window || options_.title)
            request.set_window_title(options_.title.value_or(""));
        request.set_frames(options_.frames);
        if (options_.still_seconds) request.set_still_seconds(*options_.still_seconds);
        call(&Stub::Wait, request,
             kPatience + std::chrono::seconds(std::lround(options_.timeout_seconds)));
    }

    void type() {
        try {
            symbols_of(options_.text.value());
        } catch (const std::invalid_argument& error) {
            throw_usage(error.what());
        }
        auto request = for_guest<v1::TypeTextRequest>();
        request.set_text(*options_.text);
        call(&Stub::TypeText, request, kPatience + options_.text->size() * kPatienceForByte);
    }

    /// Until the guest ends, the time is up, or a signal asks for that.
    void save_video() {
        InheritedSignals::take_over();  // Before there is another thread.
        VideoFile video(options_.path);
        // It changes nothing.
        const v1::Display display = call(&Stub::SetDisplay, for_guest<v1::SetDisplayRequest>());
        auto request = for_guest<v1::StreamFramesRequest>();
        request.set_encoding(v1::Frame::RGBA);
        request.set_frames_per_second(VideoFile::kFramesASecond);
        grpc::ClientContext context;
        authorize(context);
        const auto reader = stub().StreamFrames(&context, request);

        LatestFrame latest;
        std::atomic<bool> has_ended = false;
        {
            const std::jthread reading([&](const std::stop_token& stop) {
                const std::stop_callback cancel(stop, [&] { context.TryCancel(); });
                for (v1::Frame frame; reader->Read(&frame);) latest.put(frame);
                has_ended = !stop.stop_requested();
            });
            const Clock::time_point start = Clock::now();
            const auto is_over = [&](Clock::time_point due) {
                return is_asked_to_stop(due) || has_ended ||
                       std::chrono::duration<double>(due - start).count() >= options_.seconds;
            };
            const Extent size{static_cast<int>(display.width()),
                              static_cast<int>(display.height())};
            record(video,
                   picture_extent({.extent = size, .quarter_turns = display.rotation() / 90}),
                   is_over, [&] { return latest.take(); });
        }
        const grpc::Status status = reader->Finish();
        if (has_ended) check(status);
    }

    void save_frames() {
        std::filesystem::create_directories(options_.path);
        auto request = for_guest<v1::StreamFramesRequest>();
        request.set_frames_per_second(options_.rate);
        grpc::ClientContext context;
        authorize(context);
        const auto reader = stub().StreamFrames(&context, request);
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
        // Among others a capital is only a key's name, as in the usual way to write Ctrl+C.
        if (is_key && names.size() == 1 && names[0].size() == 1 && names[0] >= "A" &&
            names[0] <= "Z")
            names.insert(names.begin(), "leftshift");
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
    std::optional<Stub> stub_;
};

}  // namespace

ExitStatus run_ctl(const CtlOptions& options) {
    Client(options).run();
    if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return ExitStatus::from_code(0);
}

}  // namespace goldpipe::launcher
