# Its pkg-config name is msgpack-c from version 6 on.
pkg_search_module(MSGPACK REQUIRED IMPORTED_TARGET GLOBAL msgpack-c msgpack)

add_library(frametree_proto_objects OBJECT
            address.c buffer.c decode.c frames.c methods.c poses.c replica_apply.c replica_pack.c
            request_decode.c request_pack.c results.c rpc.c scan.c token.c)
target_link_libraries(frametree_proto_objects PUBLIC frametree_tree_objects PkgConfig::MSGPACK)

# With its private symbols, for the daemon and the tests.
add_library(frametree_proto STATIC $<TARGET_OBJECTS:frametree_proto_objects>)
target_link_libraries(frametree_proto PUBLIC frametree_core PkgConfig::MSGPACK)
