add_library(tree_oracles STATIC
  exact.c fixture.c invariants.c model_frame.c model_read.c model_samples.c model_write.c
  scenario_read.c scenario_write.c)
target_link_libraries(tree_oracles PUBLIC frametree_core check_main)

foreach(name accuracy chain extremes history memory model robot yield)
  frametree_check(tree_${name} SOURCES test_${name}.c LIBRARIES tree_oracles)
endforeach()
target_link_options(test_tree_memory PRIVATE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=strdup)

pkg_check_modules(TF2 QUIET IMPORTED_TARGET tf2)
if(TF2_FOUND)
  frametree_check(tree_tf2 SOURCES test_tf2.cpp LIBRARIES tree_oracles PkgConfig::TF2)
  # An oracle need not be fast, and tf2's headers are slow to optimise.
  target_compile_options(test_tree_tf2 PRIVATE -O0)
else()
  add_test(NAME tree_tf2 COMMAND ${CMAKE_COMMAND} -E echo "skipped: libtf2-dev is not installed")
  set_tests_properties(tree_tf2 PROPERTIES SKIP_REGULAR_EXPRESSION "skipped")
endif()
