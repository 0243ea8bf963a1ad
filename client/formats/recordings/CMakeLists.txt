pkg_check_modules(RECORDINGS REQUIRED IMPORTED_TARGET libzstd liblz4 zlib sqlite3 yaml-0.1)

add_library(frametree_recordings STATIC
  bag_folder.c formats.c recording.c temp_file.c
  db3/db3.c
  mcap/mcap.c
  table/tum.c
  common/cdr.c common/reader.c common/stream.c)
target_link_libraries(frametree_recordings PUBLIC frametree_text
                      PRIVATE PkgConfig::RECORDINGS)
target_include_directories(frametree_recordings PUBLIC ${PROJECT_SOURCE_DIR}/core/include)
