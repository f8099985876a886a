find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)

add_library(goldpipe_launcher STATIC
    layout.cpp
    option_values.cpp
    output_file.cpp
    process/children.cpp
    process/exit_status.cpp
    process/front.cpp
    process/signals.cpp
    process/spawn.cpp
    renderer/child.cpp
    renderer/link.cpp
    renderer/png.cpp
)
target_link_libraries(goldpipe_launcher PUBLIC
    goldpipe_transport goldpipe_headers CLI11::CLI11 nlohmann_json::nlohmann_json PNG::PNG)

add_executable(goldpipe
    command_line.cpp
    doctor.cpp
    main.cpp
    service/entrance.cpp
    service/lent_renderer.cpp
    service/service.cpp
    session/guest_properties.cpp
    session/renderer.cpp
    session/private_folder.cpp
    session/results.cpp
    session/session.cpp
)
target_link_libraries(goldpipe PRIVATE goldpipe_launcher)
set_target_properties(goldpipe PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${GOLDPIPE_BIN_DIR})
# Reading the flags is all that it does, and the optimiser would take half a minute over CLI11.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_subdirectory(demos)
