#include "launcher/service/metrics_server.h"

#include <microhttpd.h>

#include "launcher/access/token.h"
#include "launcher/service/survey.h"

namespace goldpipe::launcher {
namespace {

constexpr unsigned kMostConnections = 64;
constexpr unsigned kIdleSeconds = 10;

MHD_Result respond(MHD_Connection* connection, unsigned status, std::string body) {
    MHD_Response* const response =
        MHD_create_response_from_buffer(body.size(), body.data(), MHD_RESPMEM_MUST_COPY);
    if (response == nullptr) return MHD_NO;
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE,
                            "text/plain; version=0.0.4; charset=utf-8");
    const MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

MHD_Result answer(void* self, MHD_Connection* connection, const char* path, const char* method,
                  const char* /*version*/, const char* /*upload*/, std::size_t* /*upload_size*/,
                  void** /*state*/) {
    const auto& server = *static_cast<const MetricsServer*>(self);
    const char* const credentials =
        MHD_lookup_connection_value(connection, MHD_HEADER_KIND, MHD_HTTP_HEADER_AUTHORIZATION);
    try {
        if (!is_authorized(credentials != nullptr ? credentials : "", server.token))
            return respond(connection, MHD_HTTP_UNAUTHORIZED, "The token is missing or wrong.\n");
        if (method != std::string_view("GET") || path != std::string_view("/metrics"))
            return respond(connection, MHD_HTTP_NOT_FOUND, "There is only GET /metrics.\n");
        return respond(connection, MHD_HTTP_OK, format_metrics(server.guests));
    } catch (const std::exception&) {
        return MHD_NO;
    }
}

}  // namespace

MetricsServer::MetricsServer(Guests& its_guests, const wire::Token& its_token)
    : guests(its_guests),
      token(its_token),
      daemon_(MHD_start_daemon(
                  MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_NO_LISTEN_SOCKET | MHD_USE_ITC, 0, nullptr,
                  nullptr, answer, this, MHD_OPTION_CONNECTION_LIMIT, kMostConnections,
                  MHD_OPTION_CONNECTION_TIMEOUT, kIdleSeconds, MHD_OPTION_END),
              MHD_stop_daemon) {
    if (!daemon_) throw std::runtime_error("the metrics server cannot start");
}

void MetricsServer::adopt(Descriptor connection) const {
    const sockaddr unknown{};
    MHD_add_connection(daemon_.get(), connection.release(), &unknown, sizeof(unknown));
}

}  // namespace goldpipe::launcher
