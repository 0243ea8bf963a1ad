pkg_check_modules(CYCLONE IMPORTED_TARGET CycloneDDS>=0.10)
find_program(FRAMETREE_IDLC idlc)
set(found OFF)
if(CYCLONE_FOUND AND FRAMETREE_IDLC)
  set(found ON)
endif()
frametree_optional_part("the ROS 2 bridge, frametree-ros2" ${found}
                        "Cyclone DDS 0.10 or later and its idlc (cyclonedds-dev, cyclonedds-tools)")
if(NOT found)
  return()
endif()

# -t: no XTypes type information, so that peers match on the type's name, as ROS 2's own nodes do.
add_custom_command(OUTPUT messages.c messages.h DEPENDS messages.idl
                   COMMAND ${FRAMETREE_IDLC} -t ${CMAKE_CURRENT_SOURCE_DIR}/messages.idl)
add_library(frametree_ros2_messages STATIC ${CMAKE_CURRENT_BINARY_DIR}/messages.c)
target_compile_options(frametree_ros2_messages PRIVATE -w)
target_include_directories(frametree_ros2_messages SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(frametree_ros2_messages PUBLIC PkgConfig::CYCLONE)

add_executable(frametree-ros2 discovery.c domain.c inbound.c log.c main.c outbound.c ros_time.c
               settings.c static_record.c)
target_link_libraries(frametree-ros2 PRIVATE frametree_relay frametree_ros2_messages m)

if(FRAMETREE_INSTALL)
  install(TARGETS frametree-ros2)
  install(FILES frametree-ros2.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
