pkg_check_modules(RECORDINGS REQUIRED IMPORTED_TARGET libzstd liblz4 zlib sqlite3 yaml-0.1)

add_library(frametree_recordings STATIC bag.c cdr.c db3.c mcap.c reader.c recording.c stream.c
                                        tum.c)
target_link_libraries(frametree_recordings PUBLIC frametree_text
                      PRIVATE PkgConfig::RECORDINGS)
target_include_directories(frametree_recordings PUBLIC ${PROJECT_SOURCE_DIR}/core/include)
