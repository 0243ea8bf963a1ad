foreach(name codecs replica scan settings lookup_fast tables)
  frametree_check(proto_${name} SOURCES test_${name}.c LIBRARIES frametree_proto tree_oracles)
endforeach()
target_compile_definitions(test_proto_tables PRIVATE DOCS="${PROJECT_SOURCE_DIR}/docs")
