add_library(test_support STATIC daemon.c)
target_compile_definitions(test_support PRIVATE FRAMETREED="${PROJECT_BINARY_DIR}/bin/frametreed")
target_link_libraries(test_support PUBLIC m)

if(FRAMETREE_TESTS)
  pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
  add_library(check_main STATIC check_main.c)
  target_link_libraries(check_main PUBLIC test_support PkgConfig::CHECK)
endif()
