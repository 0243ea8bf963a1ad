add_library(frametree_client_objects OBJECT
  calls.c channel.c channel_tls.c client.c connector.c edits.c endpoint.c pending.c prober.c
  request_copy.c resolver.c samples.c socket.c subscribe.c subscriptions.c
  mirror/follow.c mirror/left_right.c mirror/local_copy.c mirror/local_whole.c
  mirror/local_window.c mirror/mirror.c mirror/reads.c mirror/shared_fetch.c mirror/shared_read.c
  mirror/side.c mirror/state.c mirror/waits.c)
target_include_directories(frametree_client_objects PUBLIC ${PROJECT_SOURCE_DIR}/client/include)
target_link_libraries(frametree_client_objects PUBLIC frametree_proto_objects)

# The tests link this library, which keeps its private symbols.
add_library(frametree_client STATIC)
target_link_libraries(frametree_client PUBLIC frametree_client_objects frametree_proto
                      Threads::Threads)

add_library(frametree SHARED
            $<TARGET_OBJECTS:frametree_client_objects> $<TARGET_OBJECTS:frametree_proto_objects>
            $<TARGET_OBJECTS:frametree_tree_objects> $<TARGET_OBJECTS:frametree_math_objects>
            $<TARGET_OBJECTS:frametree_base_objects>)
# The library's calls to its own public functions need not go through the dynamic linker.
target_link_options(frametree PRIVATE LINKER:-Bsymbolic-functions)
# A thread that resolves a name may outlive its client, so dlclose must not unload the code.
target_link_options(frametree PRIVATE LINKER:-z,nodelete)

# The math is a member of its own, so that a program may link libframetree-math.a as well.
frametree_seal(frametree.o frametree_client_objects frametree_proto_objects frametree_tree_objects
               frametree_base_objects)
frametree_seal(math.o frametree_math_objects)
add_library(frametree_static STATIC frametree.o math.o)

foreach(target frametree frametree_static)
  target_include_directories(${target}
                             INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/client/include>)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:${FRAMETREE_MSGPACK_LIBRARY}>
                        $<BUILD_INTERFACE:Threads::Threads>)
  foreach(library ${FRAMETREE_TLS_LIBRARIES})
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:${library}>)
  endforeach()
endforeach()
set(dependencies ${FRAMETREE_MSGPACK_LIBRARY} ${FRAMETREE_TLS_LIBRARIES})
list(TRANSFORM dependencies REPLACE ".*/lib([^/.]+)[^/]*$" "\\1")
frametree_publish(frametree frametree frametree "The client of frametreed, with the tree and the math"
                  ${dependencies} pthread)
