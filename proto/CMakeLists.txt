# Found without pkg-config, so that a project which builds only our libraries needs nothing else.
# It is msgpack-c from version 6 on, and msgpackc before.
find_library(FRAMETREE_MSGPACK_LIBRARY NAMES msgpack-c msgpackc)
find_path(FRAMETREE_MSGPACK_INCLUDES msgpack.h)
if(NOT FRAMETREE_MSGPACK_LIBRARY OR NOT FRAMETREE_MSGPACK_INCLUDES)
  message(FATAL_ERROR "frametree needs msgpack-c; its Debian package is libmsgpack-dev")
endif()

add_library(frametree_proto_objects OBJECT
  messages/edits.c messages/frames.c messages/lookup_fast.c messages/methods.c messages/metrics.c
  messages/options.c messages/options_decode.c messages/options_pack.c messages/poses.c
  messages/replica_apply.c messages/replica_pack.c messages/request_decode.c
  messages/request_pack.c messages/results.c messages/transform.c
  shm/descriptor.c shm/reader.c shm/slot_write.c shm/writer.c
  wire/address.c wire/buffer.c wire/decode.c wire/rpc.c wire/scan.c wire/text_file.c wire/token.c
  wire/unpack.c)
target_include_directories(frametree_proto_objects SYSTEM PUBLIC ${FRAMETREE_MSGPACK_INCLUDES})
target_link_libraries(frametree_proto_objects PUBLIC frametree_tree_objects)
# A row that does not fit its member, or that a switch leaves out, must not compile.
target_compile_options(frametree_proto_objects
                       PRIVATE -Werror=switch -Werror=incompatible-pointer-types
                               -Werror=implicit-function-declaration)

# TLS is optional. FRAMETREE_TLS_LIBRARIES is what a static link needs for it, or is empty.
if(FRAMETREE_TLS)
  find_package(OpenSSL 1.1.1 QUIET)
endif()
if(FRAMETREE_TLS AND OPENSSL_FOUND)
  target_sources(frametree_proto_objects PRIVATE tls/context.c tls/stream.c)
  target_include_directories(frametree_proto_objects SYSTEM PRIVATE ${OPENSSL_INCLUDE_DIR})
  set(tls_libraries ${OPENSSL_SSL_LIBRARY} ${OPENSSL_CRYPTO_LIBRARY})
else()
  target_sources(frametree_proto_objects PRIVATE tls/absent.c)
  set(tls_libraries "")
endif()
frametree_optional_part("TLS" "${tls_libraries}"
                        "OpenSSL 1.1.1 or later (libssl-dev), and the option FRAMETREE_TLS")
set(FRAMETREE_TLS_LIBRARIES "${tls_libraries}" CACHE INTERNAL "")

# With its private symbols, for the daemon and the tests.
add_library(frametree_proto STATIC)
target_link_libraries(frametree_proto PUBLIC frametree_proto_objects frametree_core
                      ${FRAMETREE_MSGPACK_LIBRARY} ${FRAMETREE_TLS_LIBRARIES} Threads::Threads)
