frametree_check(examples SOURCES test_examples.c LIBRARIES client_fixture)
target_compile_definitions(test_examples PRIVATE
                           EXAMPLES="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/example_")

foreach(name quickstart pipeline event_loop mirror)
  add_executable(example_${name} ${PROJECT_SOURCE_DIR}/docs/examples/${name}.c)
  target_link_libraries(example_${name} PRIVATE frametree)
  add_dependencies(test_examples example_${name})
endforeach()
