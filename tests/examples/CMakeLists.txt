frametree_check(examples SOURCES test_examples.c LIBRARIES client_fixture)
target_compile_definitions(test_examples PRIVATE
                           EXAMPLES="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/example_")

foreach(name quickstart pipeline event_loop mirror)
  add_executable(example_${name} ${PROJECT_SOURCE_DIR}/docs/examples/${name}.c)
  target_link_libraries(example_${name} PRIVATE frametree)
  add_dependencies(test_examples example_${name})
endforeach()

add_executable(example_tf2_listener ${PROJECT_SOURCE_DIR}/docs/examples/tf2_listener.cpp)
target_link_libraries(example_tf2_listener PRIVATE frametree)
target_compile_definitions(example_tf2_listener PRIVATE FRAMETREE_NO_EIGEN)
add_dependencies(test_examples example_tf2_listener)
