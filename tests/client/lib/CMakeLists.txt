add_library(client_fixture STATIC fixture.c peer.c)
target_link_libraries(client_fixture PUBLIC frametree check_main Threads::Threads)
add_dependencies(client_fixture frametreed)

# These link the shared library, which also shows that it exports what its headers declare.
foreach(name calls edits pipeline connection event_loop subscriptions mirror mirror_edits
        mirror_random mirror_shared mirror_threads mirror_waits flags resolving silence)
  frametree_check(client_${name} SOURCES test_${name}.c LIBRARIES client_fixture)
endforeach()
target_link_libraries(test_client_resolving PRIVATE ${CMAKE_DL_LIBS})
frametree_check(client_segment SOURCES test_segment.c segment_fixture.c LIBRARIES frametree_client)
add_executable(shared_reader shared_reader.c)
target_link_libraries(shared_reader PRIVATE frametree)
frametree_check(client_cpp SOURCES test_cpp.cpp LIBRARIES frametree_static)
add_dependencies(test_client_cpp frametreed)
target_compile_options(test_client_cpp PRIVATE -Wpedantic)

if(FRAMETREE_TLS_LIBRARIES)
  foreach(name robot other)
    add_custom_command(OUTPUT ${name}.crt ${name}.key VERBATIM
                       COMMAND openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes
                               -days 3650 -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1
                               -keyout ${name}.key -out ${name}.crt)
  endforeach()
  frametree_check(client_tls SOURCES test_tls.c ${CMAKE_CURRENT_BINARY_DIR}/robot.crt
                  ${CMAKE_CURRENT_BINARY_DIR}/other.crt LIBRARIES client_fixture)
  target_compile_definitions(test_client_tls PRIVATE CERTIFICATES="${CMAKE_CURRENT_BINARY_DIR}")
endif()
