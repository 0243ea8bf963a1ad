foreach(name hash_index)
  frametree_check(base_${name} SOURCES test_${name}.c LIBRARIES frametree_base)
endforeach()
