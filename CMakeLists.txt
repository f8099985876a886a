cmake_minimum_required(VERSION 3.25)
project(goldpipe VERSION 0.1.0 LANGUAGES C CXX)

option(GOLDPIPE_TESTS "Build the tests" ON)

include(cmake/Toolchain.cmake)
include(cmake/Layout.cmake)
include(cmake/GuestLibrary.cmake)

add_subdirectory(transport)
add_subdirectory(gralloc_goldfish)
add_subdirectory(guest_encoder)
add_subdirectory(host_decoder)
add_subdirectory(launcher)

if(GOLDPIPE_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
