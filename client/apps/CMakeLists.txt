add_subdirectory(viewer)
add_subdirectory(cli)
add_subdirectory(ros2)
add_subdirectory(fleet)
