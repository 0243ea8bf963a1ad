# The daemon's own main and library, on a disk that fails on demand and with a schema that can grow.
add_executable(frametreed_rigged ${PROJECT_SOURCE_DIR}/server/main.c faulty_disk.c future_schema.c)
target_link_libraries(frametreed_rigged PRIVATE frametree_server)
target_link_options(frametreed_rigged PRIVATE LINKER:--wrap=schema_step)
# One of its writes can take as long as a test likes.
target_sources(frametreed_rigged PRIVATE slow_write.c)
target_link_options(frametreed_rigged PRIVATE LINKER:--wrap=ftree_tree_clear_all_history)
# Any one of its allocations can fail.
target_sources(frametreed_rigged PRIVATE faulty_memory.c)
foreach(name malloc calloc realloc aligned_alloc strdup)
  target_link_options(frametreed_rigged PRIVATE LINKER:--wrap=${name})
endforeach()
