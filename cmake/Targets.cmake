# Lists the project's targets, for the rules that are applied to all of them at once.

# goldpipe_targets_under(VARIABLE FOLDER): the programs and libraries that are compiled there.
function(goldpipe_targets_under variable folder)
    set(found "")
    get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
    foreach(target IN LISTS targets)
        get_target_property(type ${target} TYPE)
        if(NOT type MATCHES "^(INTERFACE_LIBRARY|UTILITY)$")
            list(APPEND found ${target})
        endif()
    endforeach()
    get_directory_property(children DIRECTORY ${folder} SUBDIRECTORIES)
    foreach(child IN LISTS children)
        goldpipe_targets_under(below ${child})
        list(APPEND found ${below})
    endforeach()
    set(${variable} ${found} PARENT_SCOPE)
endfunction()
