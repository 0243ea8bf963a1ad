pkg_check_modules(VIEWER REQUIRED IMPORTED_TARGET libmicrohttpd>=0.9.71 jansson>=2.11)

file(GLOB page CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
add_custom_command(
  OUTPUT assets.c
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page}" -DOUTPUT=assets.c
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS ${page} embed.cmake
  COMMENT "Embedding the viewer's page"
  VERBATIM)

add_library(frametree_viewer STATIC
  access.c api_edits.c api_frames.c api_history.c api_lookup.c api_poses.c assets.c listener.c
  models.c query.c reply.c snapshot.c viewer.c)
target_link_libraries(frametree_viewer PUBLIC frametree PkgConfig::VIEWER
                      PRIVATE frametree_meshes frametree_models Threads::Threads)
