# Where built files go. The parts find each other by relative paths, so the tree can be moved.
#
#   bin/goldpipe
#   libexec/goldpipe/     the renderer and the demos
#   lib/goldpipe/         the guest's libraries and their libglvnd manifest

set(GOLDPIPE_BIN_DIR ${PROJECT_BINARY_DIR}/bin)
set(GOLDPIPE_LIBEXEC_DIR ${PROJECT_BINARY_DIR}/libexec/goldpipe)
set(GOLDPIPE_GUEST_DIR ${PROJECT_BINARY_DIR}/lib/goldpipe)
