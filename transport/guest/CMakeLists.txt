# The one library that holds a process's connection. Every other library of the guest's links it. It
# is no part of the public API, and is upgraded together with them.
goldpipe_guest_library(goldpipe_connection
    carrier.cpp
    connection.cpp
    fault.cpp
    fence.cpp
    fence_relay.cpp
    open_lines.cpp
    route.cpp
    stage.cpp
    stream.cpp
    timeline.cpp
    trace.cpp
    trunk.cpp
)
set_target_properties(goldpipe_connection PROPERTIES EXPORT_NAME connection
    CXX_VISIBILITY_PRESET default)
install(TARGETS goldpipe_connection EXPORT goldpipe DESTINATION lib/goldpipe COMPONENT guest)
