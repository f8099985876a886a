# A library that is loaded into other people's programs. It exports only what the exports.map in
# its folder lists, and its calls to itself stay inside it even where libglvnd has the same names.
# It is never unloaded, because threads and fork handlers lead into it.
function(goldpipe_guest_library name)
    add_library(${name} SHARED ${ARGN})
    set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
    target_link_libraries(${name} PRIVATE goldpipe_transport)
    if(NOT name STREQUAL goldpipe_connection)
        target_link_libraries(${name} PRIVATE goldpipe_connection)
    endif()
    target_link_options(${name} PRIVATE
        "LINKER:--version-script=${exports}" LINKER:-Bsymbolic LINKER:-z,nodelete)
    # Clang leaves a sanitizer's runtime to the program.
    if(NOT GOLDPIPE_FUZZ)
        target_link_options(${name} PRIVATE LINKER:-z,defs)
    endif()
    set_target_properties(${name} PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY ${GOLDPIPE_GUEST_DIR} LINK_DEPENDS ${exports} INSTALL_RPATH $ORIGIN)
endfunction()
