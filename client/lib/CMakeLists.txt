add_library(frametree_client_objects OBJECT
            calls.c channel.c client.c endpoint.c kept_request.c mirror.c socket.c subscriptions.c
            twin.c)
target_include_directories(frametree_client_objects PUBLIC ${PROJECT_SOURCE_DIR}/client/include)
target_link_libraries(frametree_client_objects PUBLIC frametree_proto_objects)

set(objects $<TARGET_OBJECTS:frametree_client_objects> $<TARGET_OBJECTS:frametree_proto_objects>
            $<TARGET_OBJECTS:frametree_tree_objects> $<TARGET_OBJECTS:frametree_math_objects>)
add_library(frametree SHARED ${objects})
add_library(frametree_static STATIC ${objects})
add_library(frametree::frametree ALIAS frametree)

foreach(target frametree frametree_static)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/core/include>
                             $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/client/include>)
  target_link_libraries(${target} PUBLIC m PRIVATE PkgConfig::MSGPACK Threads::Threads)
endforeach()

# The library's calls to its own public functions need not go through the dynamic linker.
target_link_options(frametree PRIVATE LINKER:-Bsymbolic-functions)
set_target_properties(frametree PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})
set_target_properties(frametree_static PROPERTIES OUTPUT_NAME frametree)
