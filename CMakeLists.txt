cmake_minimum_required(VERSION 3.25)
project(goldpipe VERSION 0.1.0 LANGUAGES C CXX)

option(GOLDPIPE_TESTS "Build the tests" ON)
option(GOLDPIPE_FUZZ "Instrument for libFuzzer, which needs Clang" OFF)
option(GOLDPIPE_GUEST_ONLY "Build only what runs in a guest, with no tests" OFF)
option(GOLDPIPE_PRECOMPILE "Precompile the standard headers, if the compiler is GCC" ON)

include(cmake/Toolchain.cmake)
include(cmake/Layout.cmake)
include(cmake/GuestLibrary.cmake)
include(cmake/Targets.cmake)
include(cmake/Parts.cmake)

add_subdirectory(transport)
add_subdirectory(gralloc_goldfish)
add_subdirectory(composer)
add_subdirectory(guest_encoder)
add_subdirectory(host_decoder)
add_subdirectory(launcher)
add_subdirectory(examples)
goldpipe_fill_core_part()

include(cmake/Packages.cmake)

if(GOLDPIPE_TESTS AND NOT GOLDPIPE_GUEST_ONLY)
    enable_testing()
    add_subdirectory(tests)
endif()

include(cmake/Precompiled.cmake)
