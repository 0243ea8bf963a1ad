add_library(client_fixture STATIC fixture.c peer.c)
target_link_libraries(client_fixture PUBLIC frametree check_main Threads::Threads)
add_dependencies(client_fixture frametreed)

# These link the shared library, which also shows that it exports what its headers declare.
foreach(name calls edits pipeline connection event_loop subscriptions mirror mirror_random
        mirror_threads flags)
  frametree_check(client_${name} SOURCES test_${name}.c LIBRARIES client_fixture)
endforeach()
frametree_check(client_cpp SOURCES test_cpp.cpp LIBRARIES frametree_static)
add_dependencies(test_client_cpp frametreed)
target_compile_options(test_client_cpp PRIVATE -Wpedantic)
