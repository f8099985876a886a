# Divides the product into parts, so that scripts/run builds only what its command needs. The target
# part_NAME builds a part. Whatever has not been put into another part is in part_core.

add_custom_target(part_core)

# goldpipe_part(NAME TARGET...)
function(goldpipe_part name)
    if(NOT TARGET part_${name})
        add_custom_target(part_${name})
    endif()
    add_dependencies(part_${name} ${ARGN})
    set_target_properties(${ARGN} PROPERTIES GOLDPIPE_PART ${name})
endfunction()

# Called once, after the product's last target and before the tests' first.
function(goldpipe_fill_core_part)
    goldpipe_targets_under(targets ${PROJECT_SOURCE_DIR})
    foreach(target IN LISTS targets)
        get_target_property(part ${target} GOLDPIPE_PART)
        get_target_property(type ${target} TYPE)
        # A static library is built along with whatever links it.
        if(NOT part AND NOT type MATCHES "^(STATIC|OBJECT)_LIBRARY$")
            add_dependencies(part_core ${target})
        endif()
    endforeach()
endfunction()
