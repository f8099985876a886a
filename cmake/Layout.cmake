# Where files go, in a build and in an installation alike. The parts find each other by relative
# paths, so either tree can be moved.
#
#   bin/                  goldpipe, and goldpipe-guest
#   libexec/goldpipe/     the programs that those two run
#   lib/goldpipe/         the guest's libraries and their libglvnd manifest

set(GOLDPIPE_BIN_DIR ${PROJECT_BINARY_DIR}/bin)
set(GOLDPIPE_LIBEXEC_DIR ${PROJECT_BINARY_DIR}/libexec/goldpipe)
set(GOLDPIPE_GUEST_DIR ${PROJECT_BINARY_DIR}/lib/goldpipe)

set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)

# goldpipe_program(host|guest NAME SOURCE...): a program in libexec/, for that package.
function(goldpipe_program component name)
    add_executable(${name} ${ARGN})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${GOLDPIPE_LIBEXEC_DIR})
    install(TARGETS ${name} DESTINATION libexec/goldpipe COMPONENT ${component})
endfunction()
