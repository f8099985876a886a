if(NOT GOLDPIPE_SANITIZE)
    add_python_test(package unittest discover -t . -s tests/package)
    set_tests_properties(package PROPERTIES ENVIRONMENT GOLDPIPE_BUILD=${PROJECT_BINARY_DIR} COST 100)
endif()
