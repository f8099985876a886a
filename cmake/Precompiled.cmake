# Gives every target precompiled headers, since GCC spends half of its time on the standard ones.
# This file is read after the last target. A target opts out by DISABLE_PRECOMPILE_HEADERS.
#
# CMake's own precompiled headers are tied to one set of flags, defeat ccache, and show up in
# compile_commands.json, where Clang's tools cannot read them and they would hide a missing include.
# So the flags are added by a compiler launcher, precompiled/compile, which that file leaves out.

if(NOT GOLDPIPE_PRECOMPILE OR NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    return()
endif()

set(precompiled ${PROJECT_BINARY_DIR}/precompiled)

# precompile(HEADER LEVEL [LIBRARY...]): adds one level of optimisation to precompiled_HEADER.
function(precompile header level)
    set(name precompiled_${header}${level})
    set(source ${CMAKE_CURRENT_LIST_DIR}/precompiled/${header}.h)
    # An object library gets the flags that every other target has. Its one object is the result.
    add_library(${name} OBJECT EXCLUDE_FROM_ALL ${source})
    set_source_files_properties(${source} PROPERTIES LANGUAGE CXX)
    target_compile_options(${name} PRIVATE ${level} -xc++-header)
    target_link_libraries(${name} PRIVATE ${ARGN})
    set_target_properties(${name} PROPERTIES CXX_COMPILER_LAUNCHER "" EXPORT_COMPILE_COMMANDS OFF)

    set(link ${precompiled}/${header}${level}/cmake/precompiled/${header}.h.gch)
    add_custom_command(OUTPUT ${link} DEPENDS ${name} $<TARGET_OBJECTS:${name}> VERBATIM
        COMMAND ${CMAKE_COMMAND} -E create_symlink $<TARGET_OBJECTS:${name}> ${link})
    if(NOT TARGET precompiled_${header})
        add_custom_target(precompiled_${header})
    endif()
    target_sources(precompiled_${header} PRIVATE ${link})
endfunction()

# Whether the target links GoogleTest, itself or through a library that passes it on.
function(uses_google_test variable target property)
    set(found OFF)
    get_target_property(libraries ${target} ${property})
    foreach(library IN LISTS libraries)
        if(library MATCHES "^GTest::")
            set(found ON)
        elseif(NOT found AND TARGET ${library})
            uses_google_test(found ${library} INTERFACE_LINK_LIBRARIES)
        endif()
    endforeach()
    set(${variable} ${found} PARENT_SCOPE)
endfunction()

goldpipe_targets_under(targets ${PROJECT_SOURCE_DIR})

precompile(standard_library -O0)
string(TOUPPER ${CMAKE_BUILD_TYPE} build_type)
if("${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}" MATCHES ".* (-O[1-3sg])")
    precompile(standard_library ${CMAKE_MATCH_1})
endif()

foreach(target IN LISTS targets)
    get_target_property(opts_out ${target} DISABLE_PRECOMPILE_HEADERS)
    if(opts_out)
        continue()
    endif()
    set(header standard_library)
    uses_google_test(is_test ${target} LINK_LIBRARIES)
    if(is_test)
        set(header google_test)
        if(NOT TARGET precompiled_google_test)
            find_package(GTest REQUIRED)
            precompile(google_test -O0 GTest::gmock)
        endif()
    endif()
    add_dependencies(${target} precompiled_${header})
    set_property(TARGET ${target} PROPERTY CXX_COMPILER_LAUNCHER
        ${CMAKE_CURRENT_LIST_DIR}/precompiled/compile ${precompiled} ${header}
        ${CMAKE_CXX_COMPILER_LAUNCHER})
endforeach()
