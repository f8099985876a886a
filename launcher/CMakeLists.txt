# What both the host's launcher and a guest's need. It uses only the C and C++ runtimes.
add_library(goldpipe_process STATIC
    files/layout.cpp
    files/output_file.cpp
    process/children.cpp
    process/driver_watch.cpp
    process/exit_status.cpp
    process/front.cpp
    process/private_folder.cpp
    process/programs.cpp
    process/signals.cpp
    process/spawn.cpp
    process/x11_display.cpp
    vm_protocol/job.cpp
)
target_link_libraries(goldpipe_process PUBLIC goldpipe_transport goldpipe_headers)

add_subdirectory(guest)

if(GOLDPIPE_GUEST_ONLY)
    return()
endif()

find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(PNG REQUIRED)
pkg_check_modules(CAPTURE_LIBRARIES REQUIRED IMPORTED_TARGET libzstd protobuf-lite)
pkg_check_modules(IMAGE_LIBRARIES REQUIRED IMPORTED_TARGET libarchive)
find_library(LAUNCHER_YUV yuv REQUIRED)
# Only their headers: the libraries are opened on demand.
pkg_check_modules(VNC_LIBRARIES REQUIRED aml neatvnc)
find_program(PROTOC protoc REQUIRED)

# compile_proto(SOURCES_VARIABLE FILE [grpc])
function(compile_proto sources file)
    file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR}/${file})
    string(REGEX REPLACE "[.]proto$" "" base ${GOLDPIPE_GENERATED_DIR}/${path})
    set(outputs ${base}.pb.cc ${base}.pb.h)
    set(flags --cpp_out=${GOLDPIPE_GENERATED_DIR})
    if(ARGN)
        find_program(GRPC_PLUGIN grpc_cpp_plugin REQUIRED)
        list(APPEND outputs ${base}.grpc.pb.cc ${base}.grpc.pb.h)
        list(APPEND flags --grpc_out=${GOLDPIPE_GENERATED_DIR} --plugin=protoc-gen-grpc=${GRPC_PLUGIN})
    endif()
    add_custom_command(OUTPUT ${outputs} COMMAND ${PROTOC} ${flags} ${path}
        DEPENDS ${file} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} VERBATIM)
    set(${sources} ${outputs} PARENT_SCOPE)
endfunction()

# The names of EGL's enums, and its functions' parameters, for `goldpipe replay --dump`.
find_path(EGL_HEADERS EGL/eglext.h REQUIRED)
foreach(header egl.h eglext.h)
    file(READ ${EGL_HEADERS}/EGL/${header} text)
    string(APPEND egl_text "${text}")
endforeach()
string(REGEX MATCHALL "#define EGL_[A-Z0-9_]+ +0x3[0-9A-F][0-9A-F][0-9A-F]\n" egl_names "${egl_text}")
list(TRANSFORM egl_names REPLACE "#define ([^ ]+) +([^\n]+)" "{\"\\1\", \\2},")
list(JOIN egl_names "" egl_names)
string(REGEX MATCHALL "\nEGLAPI [^(\n]+[(][^()\n]*[)]" egl_prototypes "${egl_text}")
list(TRANSFORM egl_prototypes REPLACE "EGLAPI (.*[^ ]) ?EGLAPIENTRY ([^ ]+) [(](.*)[)]"
    "{\"\\2\", \"\\1\", \"\\3\"},")
list(JOIN egl_prototypes "" egl_prototypes)
file(CONFIGURE OUTPUT ${GOLDPIPE_GENERATED_DIR}/launcher/capture/egl_tables.h @ONLY CONTENT [[
#pragma once
#include <string_view>
namespace goldpipe::launcher {
struct EglName { const char* name; long long value; };
inline constexpr EglName kEglNames[] = {
@egl_names@};
struct EglPrototype { std::string_view name; const char* result; const char* parameters; };
inline constexpr EglPrototype kEglPrototypes[] = {@egl_prototypes@
};
}
]])

compile_proto(capture_header capture/capture.proto)
set(call_tables ${GOLDPIPE_GENERATED_DIR}/launcher/capture/call_tables.cpp)
set_source_files_properties(${call_tables} PROPERTIES GENERATED ON)
add_library(goldpipe_capture STATIC
    ${call_tables}
    ${capture_header}
    capture/call_text.cpp
    capture/dump.cpp
    capture/egl_text.cpp
    capture/file_header.cpp
    capture/file_reader.cpp
    capture/file_writer.cpp
)
target_link_libraries(goldpipe_capture PUBLIC goldpipe_process PkgConfig::CAPTURE_LIBRARIES)

add_library(goldpipe_launcher STATIC
    access/entrance.cpp
    command_line/command_line.cpp
    command_line/option_checks.cpp
    options/values.cpp
    renderer/child.cpp
    renderer/control_group.cpp
    renderer/link.cpp
    renderer/memory_watch.cpp
    renderer/png.cpp
    renderer/watchdog.cpp
    sidecar/errands.cpp
    tls/relay.cpp
    tls/tunnel.cpp
    video/recording.cpp
    video/video_file.cpp
)
target_link_libraries(goldpipe_launcher PUBLIC
    goldpipe_process CLI11::CLI11 nlohmann_json::nlohmann_json OpenSSL::SSL PNG::PNG ${LAUNCHER_YUV})

add_executable(goldpipe
    capture/frame_times.cpp
    capture/recorder.cpp
    capture/replay.cpp
    main.cpp
    session/borrowed_renderer.cpp
    session/guest_properties.cpp
    session/own_renderer.cpp
    session/renderer.cpp
    session/results.cpp
    session/session.cpp
    session/sidecars.cpp
    trace/trace_file.cpp
    vm/boot_files.cpp
    vm/plan.cpp
    vm/qemu.cpp
    vm/stand_in.cpp
    vm/vm.cpp
    vnc/gate.cpp
    vnc/server.cpp
)
target_include_directories(goldpipe SYSTEM PRIVATE ${VNC_LIBRARIES_INCLUDE_DIRS})
target_link_libraries(goldpipe PRIVATE goldpipe_capture goldpipe_doctor goldpipe_launcher)
set_target_properties(goldpipe PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${GOLDPIPE_BIN_DIR})
install(TARGETS goldpipe DESTINATION bin COMPONENT host)

add_custom_command(OUTPUT goldpipe.1 COMMAND goldpipe --man-page > goldpipe.1 DEPENDS goldpipe VERBATIM)
add_custom_target(goldpipe_man_page ALL DEPENDS goldpipe.1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/goldpipe.1 DESTINATION share/man/man1 COMPONENT host)

goldpipe_program(host goldpipe-vm-image vm/image_main.cpp)
target_link_libraries(goldpipe-vm-image PRIVATE goldpipe_process PkgConfig::IMAGE_LIBRARIES)
goldpipe_part(vm goldpipe-vm-image)

# These run a few times in a session and touch no stream, and the optimiser is slow over strings.
file(GLOB seldom_run *.cpp access/*.cpp command_line/*.cpp options/*.cpp process/*.cpp session/*.cpp vm/*.cpp)
list(FILTER seldom_run EXCLUDE REGEX "/(image_main|stand_in|session|driver_watch)[.]cpp$")
set_source_files_properties(${seldom_run} PROPERTIES COMPILE_OPTIONS -O0)

add_subdirectory(doctor)
add_subdirectory(service)
