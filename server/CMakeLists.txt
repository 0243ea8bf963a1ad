pkg_check_modules(LIBUV REQUIRED IMPORTED_TARGET GLOBAL libuv)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET GLOBAL sqlite3)

# All of the daemon but main, so that tests can link it with parts of their own.
add_library(frametree_server STATIC
  server.c
  archive/archive.c archive/block.c archive/capture.c archive/column.c archive/commit.c
  archive/excerpt.c archive/excerpt_copy.c archive/excerpt_fill.c archive/file.c archive/page.c
  archive/revision.c archive/rows.c archive/selection.c archive/tracks.c archive/trim.c
  archive/updates.c archive/wanted.c
  base/access_file.c base/background.c base/counters.c base/log.c base/settings.c
  methods/batch.c methods/conflicts.c methods/dispatch.c methods/edits.c methods/frames.c
  methods/heavy.c methods/hello.c methods/interleave.c methods/log.c methods/metrics.c
  methods/past.c methods/reads.c methods/review.c methods/samples.c methods/serve.c methods/stage.c
  methods/streams.c methods/writes.c
  net/accept.c net/connection.c net/connection_read.c net/connection_tls.c net/connection_write.c
  net/credentials.c net/listeners.c net/message.c net/probes.c net/session.c net/socket_address.c
  net/throttle.c
  shm/sharing.c
  store/backup.c store/change_log.c store/commit.c store/database.c store/job.c store/load.c
  store/migrate.c store/open.c store/saved_samples.c store/saver.c store/schema.c
  watch/answers.c watch/index.c watch/interest.c watch/read.c watch/replication.c watch/stale.c
  watch/subscriptions.c watch/waits.c watch/watcher.c
  work/child.c work/cost.c work/hang_up.c work/held.c work/jobs.c work/thread.c)
target_compile_options(frametree_server PRIVATE -Werror=switch)
target_link_libraries(frametree_server
                      PUBLIC frametree_proto PkgConfig::LIBUV PkgConfig::SQLITE Threads::Threads)

add_executable(frametreed main.c)
target_link_libraries(frametreed PRIVATE frametree_server)

if(FRAMETREE_INSTALL)
  install(TARGETS frametreed)
  install(FILES frametreed.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES frametreed.service DESTINATION lib/systemd/system)
endif()
