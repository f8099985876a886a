find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(goldpipe
    command_line.cpp
    layout.cpp
    main.cpp
    output_file.cpp
    process/children.cpp
    process/exit_status.cpp
    process/front.cpp
    process/signals.cpp
    process/spawn.cpp
    session/renderer.cpp
    session/rendezvous.cpp
    session/session.cpp
    session/stats.cpp
)
target_link_libraries(goldpipe PRIVATE goldpipe_transport CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(goldpipe PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${GOLDPIPE_BIN_DIR})

add_subdirectory(demos)
