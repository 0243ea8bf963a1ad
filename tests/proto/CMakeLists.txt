foreach(name codecs replica scan settings lookup_fast)
  frametree_check(proto_${name} SOURCES test_${name}.c LIBRARIES frametree_proto tree_oracles)
endforeach()
