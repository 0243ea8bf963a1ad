# The tests' other side is Fast DDS, ROS 2's default. Without it they report themselves skipped.
find_package(fastcdr 1 QUIET)
find_package(fastrtps 2 QUIET)
if(TARGET frametree-ros2 AND fastrtps_FOUND AND fastcdr_FOUND)
  add_executable(fastdds_peer fastdds_peer.cpp)
  target_link_libraries(fastdds_peer PRIVATE fastrtps fastcdr Threads::Threads)
endif()
