configure_file(environment.cmake.in environment.cmake @ONLY)
set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_BINARY_DIR}/environment.cmake)

if(GOLDPIPE_SANITIZE)
    foreach(loads_mesa goldpipe-renderer goldpipe-software-renderer goldpipe-triangle
            life_tests loopback_tests workload driver_probe mapped_painter virtio_tests)
        target_sources(${loads_mesa} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/keep_libraries_loaded.cpp)
    endforeach()
endif()
