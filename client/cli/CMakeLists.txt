if(NOT TARGET frametree)
  return()
endif()

add_executable(frametree_cli
  args.c columns.c commands.c forest.c forms.c json.c main.c man.c print.c process.c query.c
  report.c rows.c
  cmd_completion.c cmd_convert.c cmd_edit.c cmd_help.c cmd_info.c cmd_joints.c cmd_lookup.c
  cmd_publish.c cmd_set.c cmd_top.c cmd_trajectory.c cmd_transform.c cmd_tree.c cmd_velocity.c
  cmd_watch.c cmd_world.c)
set_target_properties(frametree_cli PROPERTIES OUTPUT_NAME frametree)
target_link_libraries(frametree_cli PRIVATE frametree frametree_text m)

# A command is built once its file and its libraries are there.
function(optional_command name)
  if(NOT EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/cmd_${name}.c)
    return()
  endif()
  foreach(library ${ARGN})
    if(NOT TARGET ${library})
      return()
    endif()
  endforeach()
  target_sources(frametree_cli PRIVATE cmd_${name}.c)
  target_compile_definitions(frametree_cli PRIVATE HAVE_${name})
  target_link_libraries(frametree_cli PRIVATE ${ARGN})
endfunction()
optional_command(load frametree_urdf frametree_json frametree_gltf)
optional_command(export frametree_json)
optional_command(play frametree_recordings frametree_relay)
optional_command(view frametree_viewer)
