# What both the host's launcher and a guest's need. It uses only the C and C++ runtimes.
add_library(goldpipe_process STATIC
    files/layout.cpp
    files/output_file.cpp
    process/children.cpp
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

compile_proto(capture_header capture/capture.proto)
set(call_tables ${GOLDPIPE_GENERATED_DIR}/launcher/capture/call_tables.cpp)
set_source_files_properties(${call_tables} PROPERTIES GENERATED ON)
add_library(goldpipe_capture STATIC
    ${call_tables}
    ${capture_header}
    capture/call_text.cpp
    capture/dump.cpp
    capture/file_header.cpp
    capture/file_reader.cpp
    capture/file_writer.cpp
)
target_link_libraries(goldpipe_capture PUBLIC goldpipe_process PkgConfig::CAPTURE_LIBRARIES)

add_library(goldpipe_launcher STATIC
    command_line/command_line.cpp
    command_line/option_checks.cpp
    options/values.cpp
    renderer/child.cpp
    renderer/control_group.cpp
    renderer/link.cpp
    renderer/memory_watch.cpp
    renderer/png.cpp
    renderer/watchdog.cpp
    tls/relay.cpp
)
target_link_libraries(goldpipe_launcher PUBLIC
    goldpipe_process CLI11::CLI11 nlohmann_json::nlohmann_json OpenSSL::SSL PNG::PNG)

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
    trace/trace_file.cpp
    vm/boot_files.cpp
    vm/plan.cpp
    vm/qemu.cpp
    vm/stand_in.cpp
    vm/vm.cpp
)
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
file(GLOB seldom_run *.cpp command_line/*.cpp options/*.cpp process/*.cpp session/*.cpp vm/*.cpp)
list(FILTER seldom_run EXCLUDE REGEX "/(image_main|stand_in|session)[.]cpp$")
set_source_files_properties(${seldom_run} PROPERTIES COMPILE_OPTIONS -O0)

add_subdirectory(doctor)
add_subdirectory(service)
