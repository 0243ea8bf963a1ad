pkg_check_modules(RECORDINGS REQUIRED IMPORTED_TARGET libzstd liblz4 zlib sqlite3 yaml-0.1)
find_package(BZip2 REQUIRED) # Debian has no pkg-config file for it.

add_library(frametree_recordings STATIC
  bag_folder.c formats.c recording.c temp_file.c tf_writer.c time_range.c
  common/byte_buffer.c common/cdr.c common/chunk.c common/chunked_file.c common/decompressor.c
  common/message_queue.c common/reader.c common/record.c common/ros_message.c common/stream.c
  common/topic_deliver.c common/topic_select.c
  db3/database.c db3/db3.c
  mcap/mcap.c mcap/records.c mcap/writer.c
  ros1/fields.c ros1/ros1.c
  table/stamp_source.c table/trajectory.c)
target_link_libraries(frametree_recordings PUBLIC frametree_tables
                      PRIVATE BZip2::BZip2 PkgConfig::RECORDINGS)
target_include_directories(frametree_recordings PUBLIC ${PROJECT_SOURCE_DIR}/core/include)
