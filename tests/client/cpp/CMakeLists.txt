frametree_check(cpp SOURCES test_cpp.cpp test_daemon.cpp test_eigen.cpp test_tree.cpp
                LIBRARIES client_fixture)
# Templates are slow to optimise, and users compile the header with warnings of their choice.
target_compile_options(test_cpp PRIVATE -O0 -Wpedantic -Wshadow -Wconversion)
# Files with and without Eigen are linked together.
set_source_files_properties(test_cpp.cpp test_daemon.cpp test_tree.cpp
                            PROPERTIES COMPILE_DEFINITIONS FRAMETREE_NO_EIGEN)
if(TARGET test_client_tls)
  add_dependencies(test_cpp test_client_tls)
  target_compile_definitions(test_cpp PRIVATE CERTIFICATES="${CMAKE_CURRENT_BINARY_DIR}/../lib")
endif()
