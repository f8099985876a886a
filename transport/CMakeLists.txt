find_file(GL_REGISTRY gl.xml PATHS /usr/share/khronos-api REQUIRED)

file(GLOB generator_sources CONFIGURE_DEPENDS generator/*.py)
set(generated_files
    transport/api/opcodes.h
    transport/api/tables.cpp
    transport/client/messages.h
    transport/wire/records.h
    guest_encoder/gl/calls.cpp
    guest_encoder/gl/calls.h
    host_decoder/decoders/dispatch.h
    host_decoder/gl/answers.h
    host_decoder/gl/decoders.cpp
    host_decoder/gl/decoders.h
    host_decoder/gl/driver.cpp
    host_decoder/gl/driver.h
    launcher/capture/call_tables.cpp
)
list(TRANSFORM generated_files PREPEND ${GOLDPIPE_GENERATED_DIR}/)
add_custom_command(
    OUTPUT ${generated_files}
    COMMAND Python3::Interpreter -B -m transport.generator
    --registry ${GL_REGISTRY} --output ${GOLDPIPE_GENERATED_DIR}
    DEPENDS ${generator_sources} ${GL_REGISTRY}
    api/calls.toml api/features.toml api/messages.toml api/opcodes.txt
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMENT "Generating the encoders and decoders"
    VERBATIM
)
add_custom_target(goldpipe_generated DEPENDS ${generated_files})

add_library(goldpipe_transport STATIC
    ${GOLDPIPE_GENERATED_DIR}/transport/api/tables.cpp
    api/buffer_layout.cpp
    api/pixel_layout.cpp
    api/sizes.cpp
    api/vertex_range.cpp
    client/line.cpp
    client/reply.cpp
    client/software_renderer.cpp
    pipe/address.cpp
    pipe/multiplexer.cpp
    pipe/ring_pipe.cpp
    pipe/socket.cpp
    pipe/socket_pipe.cpp
    pipe/virtio_gpu_pipe.cpp
    properties/driver_choice.cpp
    properties/properties.cpp
    properties/text_file.cpp
    system/installation.cpp
    system/log.cpp
    system/mapping.cpp
    system/meeting_place.cpp
    wire/digest.cpp
    wire/handshake.cpp
    wire/reader.cpp
    wire/writer.cpp
)
set_source_files_properties(api/vertex_range.cpp PROPERTIES COMPILE_OPTIONS -O3)
add_dependencies(goldpipe_transport goldpipe_generated)
target_link_libraries(goldpipe_transport PUBLIC Threads::Threads ${CMAKE_DL_LIBS})
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    target_link_libraries(goldpipe_transport PUBLIC atomic) # For std::atomic<Extent>.
endif()

add_subdirectory(guest)
