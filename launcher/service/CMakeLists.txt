# Not by pkg-config, which takes a second over each of CMake's many questions about gRPC.
find_package(gRPC CONFIG REQUIRED)
pkg_check_modules(SERVICE_LIBRARIES REQUIRED IMPORTED_TARGET libmicrohttpd)

# The names of Linux's keys and buttons, for `goldpipe ctl key`.
find_file(KEY_CODES linux/input-event-codes.h REQUIRED)
file(STRINGS ${KEY_CODES} keys REGEX "^#define (KEY|BTN)_")
list(TRANSFORM keys REPLACE "^#define ([A-Z0-9_]+).*" "{\"\\1\", \\1},")
list(JOIN keys "\n" keys)
file(CONFIGURE OUTPUT ${GOLDPIPE_GENERATED_DIR}/launcher/service/key_names.h @ONLY CONTENT [[
#pragma once
#include <linux/input-event-codes.h>
#include <utility>
inline constexpr std::pair<const char*, unsigned> kKeyNames[] = {
@keys@
};
]])

compile_proto(control control.proto grpc)
goldpipe_program(host goldpipe-service
    ${control}
    control_server.cpp
    ctl.cpp
    ctl_output.cpp
    guests.cpp
    lent_renderer.cpp
    main.cpp
    metrics_server.cpp
    remote_control.cpp
    run_service.cpp
    service.cpp
    survey.cpp
    text.cpp
)
target_link_libraries(goldpipe-service PRIVATE
    goldpipe_launcher gRPC::grpc++ gRPC::grpc++_reflection PkgConfig::SERVICE_LIBRARIES)
goldpipe_part(service goldpipe-service)
# None of it is on a guest's path, and gRPC's headers are slow to optimise.
target_compile_options(goldpipe-service PRIVATE -O0)
install(FILES control.proto DESTINATION share/goldpipe COMPONENT host)
