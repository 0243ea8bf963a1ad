# What reads other owners' messages needs no broker, so the fuzzer can link it.
add_library(frametree_fleet_import STATIC
  base/frame_list.c base/log.c base/names.c
  import/importer.c import/owner.c import/presence.c import/reconcile.c import/writer.c
  wire/bytes.c wire/definitions.c wire/message.c wire/samples.c)
target_link_libraries(frametree_fleet_import PUBLIC frametree frametree_text frametree_base m)

pkg_check_modules(NATS IMPORTED_TARGET libnats>=3.4)
frametree_optional_part("the fleet program, frametree-fleet" "${NATS_FOUND}"
                        "the NATS C client 3.4 or later (libnats-dev)")
if(NOT NATS_FOUND)
  return()
endif()

add_executable(frametree-fleet daemon.c main.c scan.c base/settings.c
  broker/connection.c broker/credentials.c broker/inbox.c broker/streams.c broker/worker.c
  export/claim.c export/exporter.c export/selection.c)
target_link_libraries(frametree-fleet PRIVATE frametree_fleet_import PkgConfig::NATS
                                              Threads::Threads)

if(FRAMETREE_INSTALL)
  install(TARGETS frametree-fleet)
  install(FILES frametree-fleet.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
