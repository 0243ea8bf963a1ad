pkg_check_modules(LIBUV REQUIRED IMPORTED_TARGET GLOBAL libuv)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET GLOBAL sqlite3)

# All of the daemon but main, so that tests can link it with parts of their own.
add_library(frametree_server STATIC
            batch.c connection.c replication.c hello.c interest.c listeners.c log.c methods.c reads.c
            saver.c server.c session.c settings.c subscriptions.c waits.c watch.c
            store/backup.c store/commit.c store/database.c store/job.c store/load.c
            store/migrate.c store/open.c store/schema.c)
target_link_libraries(frametree_server
                      PUBLIC frametree_proto PkgConfig::LIBUV PkgConfig::SQLITE Threads::Threads)

add_executable(frametreed main.c)
target_link_libraries(frametreed PRIVATE frametree_server)

if(FRAMETREE_INSTALL)
  install(TARGETS frametreed)
  install(FILES frametreed.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES frametreed.service DESTINATION lib/systemd/system)
endif()
