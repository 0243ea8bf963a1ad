enable_language(CXX)
find_package(PkgConfig REQUIRED)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

add_subdirectory(support)

# frametree_check(NAME SOURCES file... LIBRARIES target...) makes the program test_NAME from
# sources that define `Suite *test_suite(void)`, and registers it with CTest.
function(frametree_check name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(test_${name} ${ARG_SOURCES})
  target_link_libraries(test_${name} PRIVATE ${ARG_LIBRARIES} check_main)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300)
endfunction()

if(FRAMETREE_TESTS)
  foreach(folder core/math core/tree core/base proto server client/lib client/cpp
                 client/formats/text client/relay client/apps/ros2 examples compat)
    add_subdirectory(${folder})
  endforeach()

  add_test(NAME end_to_end COMMAND ${FRAMETREE_PYTHON} -m pytest ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(end_to_end PROPERTIES TIMEOUT 3000
                       ENVIRONMENT FRAMETREE_BUILD=${PROJECT_BINARY_DIR})
endif()
if(FRAMETREE_BENCH)
  add_subdirectory(bench)
endif()
add_subdirectory(fuzz)
