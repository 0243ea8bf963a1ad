# The daemon's own main and library, with faults on demand: a disk that fails, an allocation that
# fails, a schema that can grow, and a write that takes as long as a test likes.
add_executable(frametreed_rigged ${PROJECT_SOURCE_DIR}/server/main.c
               faulty_disk.c faulty_memory.c future_schema.c slow_write.c)
target_link_libraries(frametreed_rigged PRIVATE frametree_server)
foreach(name aligned_alloc calloc ftree_tree_clear_all_history malloc realloc schema_step strdup)
  target_link_options(frametreed_rigged PRIVATE LINKER:--wrap=${name})
endforeach()
