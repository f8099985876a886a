#include "launcher/service/control_server.h"

#include <fcntl.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <linux/input-event-codes.h>

#include <cmath>
#include <thread>

#include "launcher/access/token.h"
#include "launcher/renderer/png.h"
#include "launcher/service/control.grpc.pb.h"
#include "launcher/service/remote_control.h"
#include "launcher/service/survey.h"
#include "launcher/service/text.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

using grpc::ServerContext;
using grpc::Status;
using grpc::StatusCode;
using host::Request;

constexpr int kMostCalls = 256;
constexpr int kMostEvents = 256;
constexpr unsigned kUsualRate = 30;
constexpr unsigned kHighestRate = 240;
constexpr double kUsualWaitSeconds = 30;
constexpr double kSecond = 1e9;

void require(bool condition, const char* rule) {
    if (!condition) throw std::invalid_argument(rule);
}

Status status_of(const auto& work) {
    try {
        work();
        return Status::OK;
    } catch (const NoSuchGuest& error) {
        return {StatusCode::NOT_FOUND, error.what()};
    } catch (const TimedOut& error) {
        return {StatusCode::DEADLINE_EXCEEDED, error.what()};
    } catch (const std::invalid_argument& error) {
        return {StatusCode::INVALID_ARGUMENT, error.what()};
    } catch (const std::domain_error& error) {
        return {StatusCode::FAILED_PRECONDITION, error.what()};
    } catch (const std::exception& error) {
        return {StatusCode::UNAVAILABLE, std::string("the guest's renderer: ") + error.what()};
    }
}

void describe(const host::DisplayMode& mode, v1::Display& display) {
    display.set_width(mode.extent.width);
    display.set_height(mode.extent.height);
    display.set_rotation(90 * mode.quarter_turns);
    display.set_refresh_hertz(std::round(1000 * kSecond / std::max(mode.refresh_nanoseconds, 1U)) /
                              1000);
}

void describe(const Report::Window& from, v1::Window& window) {
    const wire::WindowFacts& facts = from.facts;
    const Rect place = facts.place & kEverywhere;
    window.set_id(facts.id);
    if (const int kind = static_cast<int>(facts.kind); v1::Window::Kind_IsValid(kind))
        window.set_kind(static_cast<v1::Window::Kind>(kind));
    window.set_title(from.title);
    window.set_x(place.left);
    window.set_y(place.top);
    window.set_width(place.width());
    window.set_height(place.height());
    window.set_has_keyboard(facts.has_keyboard != 0);
}

Clock::duration duration_of(double seconds) {
    require(seconds >= 0 && seconds <= 86'400, "a time is from 0 to 86400 seconds");
    return std::chrono::ceil<Clock::duration>(std::chrono::duration<double>(seconds));
}

Conditions conditions_of(const v1::WaitRequest& request) {
    Conditions conditions{.frames = request.frames()};
    if (request.has_still_seconds()) conditions.stillness = duration_of(request.still_seconds());
    if (request.has_window_title() || (conditions.frames == 0 && !conditions.stillness))
        conditions.window = request.window_title();
    return conditions;
}

/// False if no frame has shown a surface yet.
bool take_frame(RendererLink& link, std::uint64_t number, v1::Frame::Encoding encoding,
                v1::Frame& frame) {
    require(v1::Frame::Encoding_IsValid(encoding), "there is no such encoding");
    Picture picture = link.screenshot();
    if (picture.pixels.empty()) return false;
    frame.set_number(number);
    frame.set_width(picture.header.extent.width);
    frame.set_height(picture.header.extent.height);
    frame.set_encoding(encoding);
    frame.set_data(encoding == v1::Frame::PNG ? encode_png(picture) : std::move(picture.pixels));
    return true;
}

wire::InputEvent translate(const v1::InputEvent& event) {
    using Kind = wire::InputEvent::Kind;
    if (event.has_key() || event.has_button()) {
        const v1::InputEvent::Press& press = event.has_key() ? event.key() : event.button();
        require(press.code() != KEY_RESERVED && press.code() <= KEY_MAX,
                "a key's code is from 1 to 767");
        return {event.has_key() ? Kind::kKey : Kind::kButton, press.code(), press.is_pressed()};
    }
    require(event.has_motion() || event.has_scroll(), "an event is empty");
    const v1::InputEvent::Vector& vector = event.has_motion() ? event.motion() : event.scroll();
    require(std::abs(vector.x()) <= host::kLargestDisplaySide &&
                std::abs(vector.y()) <= host::kLargestDisplaySide,
            "x and y are from -8192 to 8192");
    return {.kind = event.has_motion() ? Kind::kMotion : Kind::kScroll,
            .x = vector.x(),
            .y = vector.y()};
}

host::DisplayMode changed(host::DisplayMode mode, const v1::SetDisplayRequest& request) {
    if (request.has_width()) mode.extent.width = request.width();
    if (request.has_height()) mode.extent.height = request.height();
    if (request.has_rotation()) {
        require(request.rotation() % 90 == 0 && request.rotation() < 360,
                "a rotation is 0, 90, 180 or 270");
        mode.quarter_turns = request.rotation() / 90;
    }
    if (request.has_refresh_hertz()) {
        require(request.refresh_hertz() >= 1 && request.refresh_hertz() <= 1000,
                "a refresh rate is from 1 to 1000");
        mode.refresh_nanoseconds = std::lround(kSecond / request.refresh_hertz());
    }
    require(mode.is_valid(), "a display's sides are from 1 to 8192");
    return mode;
}

class Methods final : public v1::Control::Service {
public:
    explicit Methods(Roster& guests) : guests_(guests) {}

    Status ListGuests(ServerContext* /*call*/, const v1::ListGuestsRequest* /*request*/,
                      v1::ListGuestsResponse* response) override {
        return status_of([&] {
            for (const auto& [facts, status] : survey(guests_)) {
                v1::Guest& guest = *response->add_guests();
                guest.set_id(facts.id);
                guest.set_name(facts.name);
                guest.set_renderer_pid(facts.renderer);
                guest.set_restarts(facts.restarts);
                guest.set_is_responsive(status.has_value());
                if (!status) continue;
                describe(status->display, *guest.mutable_display());
                for (const Measure& measure : measures_of(*status))
                    (*guest.mutable_counters())[measure.name] = measure.value;
            }
        });
    }

    Status Screenshot(ServerContext* /*call*/, const v1::ScreenshotRequest* request,
                      v1::Frame* frame) override {
        return status_of([&] {
            RendererLink link = guests_.observe(request->guest());
            if (!take_frame(link, link.status().pictures, request->encoding(), *frame))
                throw std::domain_error("no frame has shown a surface yet");
        });
    }

    Status StreamFrames(ServerContext* call, const v1::StreamFramesRequest* request,
                        grpc::ServerWriter<v1::Frame>* writer) override {
        return status_of([&] {
            require(request->frames_per_second() <= kHighestRate,
                    "a stream has at most 240 frames a second");
            stream_frames(*call, guests_.resolve(request->guest()), *request, *writer);
        });
    }

    Status SendInput(ServerContext* call, const v1::SendInputRequest* request,
                     v1::SendInputResponse* /*response*/) override {
        return status_of([&] {
            require(request->events_size() <= kMostEvents, "a request has at most 256 events");
            std::vector<wire::InputEvent> events;
            std::ranges::transform(request->events(), std::back_inserter(events), translate);
            remote_control(*call, request->guest()).send(std::move(events));
        });
    }

    Status TypeText(ServerContext* call, const v1::TypeTextRequest* request,
                    v1::TypeTextResponse* /*response*/) override {
        return status_of(
            [&] { remote_control(*call, request->guest()).type(symbols_of(request->text())); });
    }

    Status ListWindows(ServerContext* call, const v1::ListWindowsRequest* request,
                       v1::ListWindowsResponse* response) override {
        return status_of([&] {
            for (const auto& window : remote_control(*call, request->guest()).list_windows())
                describe(window, *response->add_windows());
        });
    }

    Status Wait(ServerContext* call, const v1::WaitRequest* request,
                v1::WaitResponse* /*response*/) override {
        return status_of([&] {
            const double seconds =
                request->has_timeout_seconds() ? request->timeout_seconds() : kUsualWaitSeconds;
            remote_control(*call, request->guest())
                .wait_for(conditions_of(*request), duration_of(seconds));
        });
    }

    Status SetDisplay(ServerContext* /*call*/, const v1::SetDisplayRequest* request,
                      v1::Display* display) override {
        return status_of([&] {
            const std::uint64_t id = guests_.resolve(request->guest());
            RendererLink link = guests_.observe(id);
            const host::DisplayMode mode = changed(link.status().display, *request);
            const host::DisplayMode before = link.status().display;
            link.send({.kind = Request::Kind::kSetDisplay, .display = mode});
            const host::DisplayMode after = link.status().display;
            require(mode.extent == before.extent || after.extent != before.extent,
                    "the guest has no room for a display of that size (--max-gpu-memory)");
            guests_.remember_display(id, mode);
            describe(after, *display);
        });
    }

    Status EndGuest(ServerContext* /*call*/, const v1::EndGuestRequest* request,
                    v1::EndGuestResponse* /*response*/) override {
        return status_of([&] { guests_.end(request->guest()); });
    }

    Status GetMetrics(ServerContext* /*call*/, const v1::GetMetricsRequest* /*request*/,
                      v1::GetMetricsResponse* response) override {
        return status_of([&] { response->set_text(format_metrics(guests_)); });
    }

private:
    RemoteControl remote_control(const ServerContext& call, std::uint64_t id) {
        return {guests_, id, [&call] { return call.IsCancelled(); }};
    }

    bool has_ended(std::uint64_t id) {
        try {
            guests_.resolve(id);
            return false;
        } catch (const NoSuchGuest&) {
            return true;
        }
    }

    void stream_frames(const ServerContext& call, std::uint64_t id,
                       const v1::StreamFramesRequest& request,
                       grpc::ServerWriter<v1::Frame>& writer) {
        const unsigned rate =
            request.frames_per_second() != 0 ? request.frames_per_second() : kUsualRate;
        std::optional<RendererLink> link;
        std::uint64_t last = 0;
        while (!call.IsCancelled()) {
            const Clock::time_point next =
                Clock::now() + Clock::duration(std::chrono::seconds(1)) / rate;
            try {
                // A run's renderer outlasts its guest for a moment, and has the very last frame.
                const bool is_last = has_ended(id);
                if (!link) link.emplace(guests_.observe(id));
                const std::uint64_t number = link->status().pictures;
                if (v1::Frame frame; std::exchange(last, number) != number &&
                                     take_frame(*link, number, request.encoding(), frame))
                    writer.Write(frame);
                if (is_last) return;
            } catch (const NoSuchGuest&) {
                return;
            } catch (const PipeClosed&) {
                link.reset();
                last = 0;
            }
            std::this_thread::sleep_until(next);
        }
    }

    Roster& guests_;
};

/// It sees every call, those for health and reflection too.
class Doorman final : public grpc::AuthMetadataProcessor {
public:
    explicit Doorman(const wire::Token& token) : token_(token) {}

    [[nodiscard]] bool IsBlocking() const override { return false; }
    Status Process(const InputMetadata& metadata, grpc::AuthContext* /*context*/,
                   OutputMetadata* /*consumed*/, OutputMetadata* /*response*/) override {
        const auto found = metadata.find("authorization");
        const grpc::string_ref value = found != metadata.end() ? found->second : "";
        if (is_authorized({value.data(), value.size()}, token_)) return Status::OK;
        return {StatusCode::UNAUTHENTICATED, "the token is missing or wrong"};
    }

private:
    const wire::Token token_;
};

}  // namespace

struct ControlServer::Parts {
    Methods methods;
    std::chrono::milliseconds grace;
    std::map<bool, std::unique_ptr<grpc::experimental::ExternalConnectionAcceptor>>
        doors;  ///< By being a Unix socket.
    std::unique_ptr<grpc::Server> server;
};

ControlServer::ControlServer(Roster& guests, const wire::Token& token,
                             std::chrono::milliseconds grace)
    : parts_(new Parts{Methods(guests), grace}) {
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
    grpc::ServerBuilder builder;
    builder.RegisterService(&parts_->methods);
    builder.SetResourceQuota(grpc::ResourceQuota().SetMaxThreads(kMostCalls));

    // These exchange nothing on the wire. Unlike the insecure ones, they can have a processor.
    for (const grpc_local_connect_type type : {UDS, LOCAL_TCP}) {
        const auto credentials = grpc::experimental::LocalServerCredentials(type);
        credentials->SetAuthMetadataProcessor(std::make_shared<Doorman>(token));
        parts_->doors[type == UDS] = builder.experimental().AddExternalConnectionAcceptor(
            grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD, credentials);
    }
    parts_->server = builder.BuildAndStart();
    if (!parts_->server) throw std::runtime_error("the control service cannot start");
    parts_->server->GetHealthCheckService()->SetServingStatus(v1::Control::service_full_name(),
                                                              true);
}

ControlServer::~ControlServer() {
    parts_->server->Shutdown(std::chrono::system_clock::now() + parts_->grace);
}

void ControlServer::adopt(Descriptor connection) const {
    ::fcntl(connection.get(), F_SETFL, O_NONBLOCK);
    const auto& door = parts_->doors.at(is_unix_socket(connection));
    grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters parameters;
    parameters.fd = connection.release();
    door->HandleNewConnection(&parameters);
}

}  // namespace goldpipe::launcher
