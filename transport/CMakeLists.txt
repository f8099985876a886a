add_library(goldpipe_transport STATIC
    pipe/address.cpp
    pipe/socket.cpp
    system/log.cpp
)
target_link_libraries(goldpipe_transport PUBLIC Threads::Threads)
