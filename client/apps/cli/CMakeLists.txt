# Everything except main.c is a library, so that a fuzzer can link it too.
add_library(frametree_commands STATIC
  advice.c answer.c args.c change.c cmd_attach.c cmd_check.c cmd_completion.c cmd_convert.c
  cmd_edit.c cmd_export.c cmd_help.c cmd_info.c cmd_joints.c cmd_load.c cmd_log.c cmd_lookup.c
  cmd_metrics.c cmd_play.c cmd_publish.c cmd_record.c cmd_reparent.c cmd_set.c cmd_top.c
  cmd_trajectory.c cmd_transform.c cmd_tree.c cmd_update.c cmd_velocity.c cmd_view.c cmd_watch.c
  cmd_world.c commands.c deskew.c edit.c flags.c forest.c frame_health.c help.c input.c
  joint_limits.c json.c man.c markdown.c memory.c playback.c point_row.c pose_options.c print.c
  process.c prometheus.c query.c record_live.c record_span.c recorder.c report.c set_warnings.c
  warnings.c)
target_link_libraries(frametree_commands PUBLIC
  frametree frametree_models frametree_recordings frametree_relay frametree_tables
  frametree_viewer m)

add_executable(frametree_cli main.c)
set_target_properties(frametree_cli PROPERTIES OUTPUT_NAME frametree)
target_link_libraries(frametree_cli PRIVATE frametree_commands)

if(NOT FRAMETREE_INSTALL)
  return()
endif()
install(TARGETS frametree_cli)

if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(STATUS "frametree cannot run here, so it has no manual page and no completion")
  return()
endif()
add_custom_command(OUTPUT frametree.1 frametree.bash DEPENDS frametree_cli
                   COMMAND frametree_cli help --man > frametree.1
                   COMMAND frametree_cli completion bash > frametree.bash)
add_custom_target(frametree_manual ALL DEPENDS frametree.1 frametree.bash)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/frametree.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/frametree.bash RENAME frametree
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
