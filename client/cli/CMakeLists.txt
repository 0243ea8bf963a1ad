add_executable(frametree_cli
  args.c columns.c commands.c forest.c forms.c json.c main.c man.c print.c process.c query.c
  report.c rows.c
  cmd_completion.c cmd_convert.c cmd_edit.c cmd_export.c cmd_help.c cmd_info.c cmd_joints.c
  cmd_load.c cmd_lookup.c cmd_play.c cmd_publish.c cmd_set.c cmd_top.c cmd_trajectory.c
  cmd_transform.c cmd_tree.c cmd_velocity.c cmd_view.c cmd_watch.c cmd_world.c)
set_target_properties(frametree_cli PROPERTIES OUTPUT_NAME frametree)
target_link_libraries(frametree_cli PRIVATE
  frametree frametree_gltf frametree_json frametree_recordings frametree_relay frametree_text
  frametree_urdf frametree_viewer m)
